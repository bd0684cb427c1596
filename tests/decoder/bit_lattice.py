"""Engine 2: the models of Table 1, over bits from the lowest. Counts and ratios are singles."""

from collections import defaultdict
from types import SimpleNamespace as Record

from tests.decoder.arithmetic import clamp, extend, place_of, single
from tests.decoder.coder import zero_width
from tests.decoder.shapes import Simple, lattice, read_shape

STEP, SPAN, MOST_STEPS = 2.0**200, 2.0**100, 32767  # a ratio is its mantissa times STEP ** steps


def rescaled(mantissa, steps):
    return mantissa if steps == 0 else mantissa / STEP if steps == -1 else 0


class BitLattice(Simple):
    def __init__(self, data, coder, table_size):
        (depth, skips, self.switching), granularity = read_shape(coder), coder.likely("grain", 3)
        self.pseudo_count, self.discount = (1 / 16, single(0.98)) if self.switching else (0.5, 1)
        priors = (0.075, 0.075) if self.switching else (0.5, 0.25)
        self.shapes = []
        for place in range(8):  # with switching, the bits so far of the byte come first
            first = place if self.switching else 0
            edges = range(first, first + depth, 8)
            limits = [(edges, edges), (None, edges), (None, None)][granularity]
            self.shapes.append(lattice(first + depth, skips, *priors, *limits))
        self.data, self.history = data, [0] * 128
        self.count = 4 * max(table_size // 64, 1)
        self.cells = defaultdict(lambda: Record(check=0, counts=[0.0, 0.0]))

    def claim(self, key, prior):
        """At its home, or else wherever in that bucket of four the counts are least."""
        home, check = place_of(key, self.count), key % 2**16 | 1
        cell = self.cells[home]
        if cell.check not in (0, check):
            bucket = [self.cells[home // 4 * 4 + way] for way in range(4)]
            cell = min(bucket, key=lambda c: -1 if c.check == check else int(single(sum(c.counts))))
        if cell.check != check:
            cell.check, cell.counts, cell.mantissa, cell.steps = check, [0.0, 0.0], prior, 0
        return cell

    def code_byte(self, position, coder):
        byte = 0
        for place in range(8):
            bit = self.code_bit(
                place, 8 * position + place, coder, self.data[position] >> place & 1
            )
            byte, self.history = byte | bit << place, [bit, *self.history[:-1]]
        return byte

    def code_bit(self, place, time, coder, known):
        nodes, keys = self.shapes[place], [extend(0, place if self.switching else 0)]
        for node in nodes[1:]:
            keys.append(extend(keys[node.parent], 2 * node.variable + self.history[node.variable]))
        cells, stops, ratios = [], [], {}
        for node, key in zip(nodes, keys, strict=True):
            cell = self.claim(key, nodes[node.children[0]].prior if node.children else 1.0)
            cells.append(cell)
            total = single(sum(cell.counts)) + 2 * self.pseudo_count
            stops.append((cell.counts[1] + self.pseudo_count) / total)
            ratios |= dict.fromkeys(node.children[:1], cell)
            for skip in node.children[1:]:
                ratios[skip] = self.claim(extend(key, 256 + skip), nodes[skip].prior)
                ratios[skip].counts[0] = single(ratios[skip].counts[0] + 1)
        mixtures = stops.copy()
        for n, node in reversed(list(enumerate(nodes))):
            if node.children:
                mixtures[n] = mix(stops[n], [(ratios[c], mixtures[c]) for c in node.children])
        bit = coder.bit(zero_width(mixtures[0])) if coder else known
        if not bit:
            stops, mixtures = [1 - each for each in stops], [1 - each for each in mixtures]
        for cell in cells:
            for value in (0, 1):
                added = 1 if value == bit else single(1e-20)
                cell.counts[value] = single(single(cell.counts[value] * self.discount) + added)
        for node, stop in zip(nodes, stops, strict=True):
            choices = [(ratios[child], mixtures[child]) for child in node.children]
            if choices and self.switching:
                switch(stop, choices, 1 / (time + 3))
            else:
                weigh(stop, choices)
        return bit


def mix(stop, choices):
    """Equations 3 and 6."""
    steps = max(0, *(ratio.steps for ratio, _ in choices))
    total = rescaled(1, -steps)
    mixture = total * stop
    for ratio, below in choices:
        weight = rescaled(ratio.mantissa, ratio.steps - steps)
        mixture, total = mixture + weight * below, total + weight
    return mixture * (1 / total)


def switch(stop, choices, rate):
    """Equations 4 and 5."""
    eta, xi = rate / len(choices), stop
    keep = 1 - rate - eta
    for ratio, below in choices:
        xi += ratio.mantissa * below
    for ratio, below in choices:
        ratio.mantissa = single(
            (eta * xi + keep * ratio.mantissa * below) / (eta * xi + keep * stop)
        )


def weigh(stop, choices):
    for ratio, below in choices:
        mantissa, steps = ratio.mantissa * below / stop, ratio.steps
        while mantissa > SPAN:
            mantissa, steps = mantissa / STEP, steps + 1
        while 0 < mantissa < 1 / SPAN:
            mantissa, steps = mantissa * STEP, steps - 1
        ratio.mantissa, ratio.steps = single(mantissa), clamp(steps, -MOST_STEPS, MOST_STEPS)
