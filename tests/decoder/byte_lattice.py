"""Engine 3: the full lattice over earlier bytes, for each decision of a byte code."""

from tests.decoder.arithmetic import bits_of, clamp, extend, from_bits, signed, single
from tests.decoder.coder import CERTAIN, zero_width
from tests.decoder.recipe import ALPHABETS, LEAF, read_code
from tests.decoder.shapes import Simple, lattice, read_shape
from tests.decoder.tables import Table

ONE, KEEP = 1024, 60635  # an observation; the discount of a count, out of 2^16
FLOOR, FLOAT_ONE = single(0.009), bits_of(1.0)


def power_of_two(exponent):
    return 2.0 ** max(exponent, -60)


class ByteLattice(Simple):
    """A line has two fields of eight words. Words 1 to 7 serve three levels of decisions."""

    def __init__(self, data, coder, table_size):
        depth, skips, self.switching = read_shape(coder)
        self.nodes, self.decisions = (
            lattice(depth, skips, 0.25, 0.075),
            read_code(coder, ALPHABETS[0]),
        )
        self.data, self.table = data, Table(table_size)

    def fields_of(self, number):
        """The node's counts, then for each choice a ratio, and without switching an exponent."""
        names = ["ratio"] if self.switching else ["ratio", "exponent"]
        choices = self.nodes[number].children
        return [("counts", number), *((name, child) for child in choices for name in names)]

    def code_byte(self, position, coder):
        contexts, at, rate = [0], 0, single(4 / (position + 11))
        for number, node in list(enumerate(self.nodes))[1:]:
            byte = self.data[position - 1 - node.variable] if node.variable < position else 0
            contexts.append(extend(contexts[node.parent], number << 8 | byte))
        while at < LEAF:
            words, lines, lane = {}, 0, 1
            for number, context in enumerate(contexts):
                for place, field in enumerate(self.fields_of(number)):
                    if place % 2 == 0:
                        line, lines = self.table.claim(extend(context, 256 * lines + at)), lines + 1
                    words[field] = line, 8 * (place % 2)
            while lane < 8 and at < LEAF:
                decision = Decision(self.nodes, words, lane, self.switching)
                threshold, branches = self.decisions[at]
                bit = int(self.data[position] >= threshold)
                bit = coder.bit(zero_width(decision.mixtures[0])) if coder else bit
                decision.learn(bit, rate)
                lane, at = 2 * lane + bit, branches[bit]
        return at - LEAF


class Decision:
    """Every operation is rounded to 32 bits."""

    def __init__(self, nodes, words, lane, switching):
        self.nodes, self.words, self.lane, self.switching = nodes, words, lane, switching
        self.stops, self.weights, handed = [], {}, []
        for number, node in enumerate(nodes):
            stop, inherited = self.estimates(number, handed[node.parent] if number else 0.5)
            self.stops.append(stop), handed.append(inherited)
        self.mixtures = self.stops.copy()
        for number, node in reversed(list(enumerate(nodes))):
            if node.children:
                self.mixtures[number] = self.mix(self.stops[number], node.children)

    def load(self, *field):
        line, start = self.words[field]
        return line[start + self.lane]

    def store(self, name, number, value):
        line, start = self.words[name, number]
        line[start + self.lane] = value % 2**32

    def exponent(self, child):
        if self.switching:
            return 0
        return clamp(signed(self.load("exponent", child), 32), -(2**29), 2**29)

    def estimates(self, number, parent):
        """Its own, and what its children inherit: counts, smoothed towards the parent's."""
        ones, zeros = divmod(self.load("counts", number), 2**16)
        own, handed = 0.42, 7.5 + 0.75 * self.nodes[number].size
        if not (ones and zeros):
            own, handed = own * 0.45, handed * 0.67
        own, handed = single(ONE * own), single(ONE * handed)
        stop = single(single(ones + single(own * parent)) / single(ones + zeros + own))
        scale = single(single(1 - 2 * FLOOR) / single(ones + zeros + handed))
        return stop, single(FLOOR + single(scale * single(ones + single(handed * parent))))

    def mix(self, stop, children):
        largest = max(0, *map(self.exponent, children))
        total = power_of_two(-largest)
        mixture = single(stop * total)
        for child in children:
            bits = signed(self.load("ratio", child), 32)
            valid = clamp(bits, FLOAT_ONE - (40 << 23), FLOAT_ONE + (40 << 23))
            self.weights[child] = from_bits(valid) if bits else self.nodes[child].prior
            weight = single(self.weights[child] * power_of_two(self.exponent(child) - largest))
            mixture = single(mixture + single(weight * self.mixtures[child]))
            total = single(total + weight)
        return single(mixture / total)

    def learn(self, bit, rate):
        def likelihood(of_one):
            return max(of_one if bit else single(1 - of_one), 1 / CERTAIN)

        for number, node in enumerate(self.nodes):
            ones, zeros = (each * KEEP >> 16 for each in divmod(self.load("counts", number), 2**16))
            self.store("counts", number, (ones << 16) + zeros + (ONE << 16 if bit else ONE))
            stop = likelihood(self.stops[number])
            terms = {
                c: single(self.weights[c] * likelihood(self.mixtures[c])) for c in node.children
            }
            if not self.switching:
                self.weigh(stop, terms)
            elif terms:
                self.switch(stop, terms, rate)

    def switch(self, stop, terms, rate):
        xi, count = stop, len(terms)
        for term in terms.values():
            xi = single(xi + term)
        share = single(xi * single(rate / single(count - single(rate * (count + 1)))))
        for child, term in terms.items():
            self.store("ratio", child, bits_of(single(share + term) / single(share + stop)))

    def weigh(self, stop, terms):
        for child, term in terms.items():
            biased, mantissa = divmod(bits_of(term / stop), 2**23)
            exponent = self.exponent(child) + biased - 127
            self.store("ratio", child, FLOAT_ONE | mantissa)
            self.store("exponent", child, exponent)
