"""One decision of the fitted lattice, rounded as the format requires.

tests/oracle/fitted.py has the same equations without the rounding, one node at a time.
"""

from collections import defaultdict

from skipcts.engines.mixing.fitted_tuning import TUNINGS
from tests.decoder.arithmetic import (
    LOGIT_UNIT,
    Lanes,
    bits_of,
    clamp,
    from_bits,
    learning_rate,
    middle_of,
    rough_logit,
    single,
)
from tests.decoder.coder import zero_width
from tests.decoder.recursion import Branches

NODES = range(8)


def unpack_slot(word):
    """Its probability, count and last bits. The 11 bits above them hold a ratio."""
    return middle_of(word >> 9 & 0xFFF ^ 0x800, 12), word >> 5 & 15, word & 31


def state_of(_, count, history):
    return (96 if count == 15 else 64 if count > 5 else 1 << count) | history


class Tree:
    """One kind's. Its lines are those of the eight nodes, and then one for each skip."""

    def __init__(self, recipe, kind):
        self.tuning, self.switching = TUNINGS[kind.tuning], recipe.switching
        parents = self.parents = kind.parents
        self.branches = Branches(parents, self.tuning)
        skips = self.branches.skips
        self.patterns = list(zip(kind.patterns, [None, *parents[1:]], strict=True))
        self.patterns += [([], parents[skip]) for skip in skips]
        # The line that holds beta / alpha for its parent's choice of each node.
        self.holders = [8 + skips.index(n) if n in skips else parents[n] for n in NODES]
        self.by_state = {}  # w0, w1, bias and uses
        self.shared = defaultdict(lambda: [Lanes([0] * 8) for _ in range(4)])

    def state_weights(self, keys):
        w0, w1 = self.tuning.start
        rows = (self.by_state.get(key, (1 if key[2] == 1 else w0, w1, 0, 0)) for key in keys)
        return [Lanes(column) for column in zip(*rows, strict=True)]

    def logits(self, weights, own, above_root):
        """logit = w0 * the parent's + w1 * own + bias, composed in jumps of 1, 2 and 4 levels."""
        scale, offset = Lanes(weights[0]), weights[1] * own + weights[2]
        for levels in (1, 2, 4):
            for node, ancestor in reversed(self.branches.ancestors(levels).items()):
                offset[node] += single(scale[node] * offset[ancestor])
                scale[node] *= scale[ancestor]
        return Lanes(clamp(logit, -20, 20) for logit in offset + scale * above_root)

    def masses(self, words):
        steps = [(words[holder] >> 21 ^ 0x400) - 0x400 for holder in self.holders]
        return self.branches.masses([step << 16 for step in steps])

    def switched(self, own, position):
        """Each new beta / alpha, in 128ths of a doubling from its prior."""
        scale, limit = single(self.tuning.switching_scale), self.tuning.ratio_limit
        rate = single(scale / single(single(position) + single(5 * scale))) * self.switching
        steps = (distance + 2**15 >> 16 for distance in self.branches.switched(own, rate))
        return [clamp(step, -limit, limit) % 2**11 << 21 for step in steps]

    def predict(self, decision):
        """The coder's width for a 0, and the function that learns the bit."""
        ((strength, expected),), lines, place = decision.hints, decision.lines, decision.slot
        words, opinion = [line[place] for line in lines], strength and 1 + expected
        slots = [unpack_slot(word) for word in words[:8]]
        keys = [(node, opinion, state_of(*slot)) for node, slot in enumerate(slots)]
        choosers = enumerate([decision.selectors[0], (strength, opinion), decision.at])
        shared, by_state = [self.shared[each] for each in choosers], self.state_weights(keys)
        weights = [sum((vectors[i] for vectors in shared), by_state[i]) for i in range(3)]
        own = Lanes(rough_logit(one) for one, _, _ in slots)
        above_root = rough_logit(decision.curves[0]) if decision.curves else 0
        logits = self.logits(weights, own, above_root)
        stop = 1 / (1 + Lanes(from_bits(bits_of(1) - int(x * LOGIT_UNIT)) for x in logits))
        mass = self.masses(words)
        probability = (mass * stop).total()

        def learn(bit):
            if abs(single(bit - probability)) < single(self.tuning.settled_error):
                return
            ratios = self.switched(mass * (stop if bit else 1 - stop), decision.position)
            held = dict(zip(self.holders[1:], ratios[1:], strict=True))
            for skip in range(8, len(lines)):
                lines[skip][place] = held[skip]
            for node, slot in enumerate(slots):
                lines[node][place] = held.get(node, 0) | self.counted(*slot, bit, stop[node])
            inputs = Lanes([above_root, *logits.at(self.parents[1:])]), own, 1
            self.train(keys, shared, bit - stop, inputs)

        return zero_width(probability), learn

    def counted(self, one, count, history, bit, stop):
        if not count:
            one = single(0.5 + single(single(stop - 0.5) * single(self.tuning.inheritance)))
        one = single(one + single(single(self.tuning.steps()[count]) * single(bit - one)))
        level = min(int(one * 2**12), 0xFFF) ^ 0x800
        return level << 9 | min(count + 1, 15) << 5 | (history << 1 | bit) & 31

    def train(self, keys, shared, error, inputs):
        tuning = self.tuning
        gradients = [error * rate * x for rate, x in zip(tuning.rates, inputs, strict=True)]

        def descend(vectors, rate):
            moves = [*(gradient * rate for gradient in gradients), 1]
            return [vector + move for vector, move in zip(vectors, moves, strict=True)]

        vectors = self.state_weights(keys)  # afresh: an earlier decision may have changed them
        vectors = descend(vectors, tuning.boost / (vectors[3] + tuning.patience) + tuning.rate)
        self.by_state.update(zip(keys, zip(*vectors, strict=True), strict=True))
        for vectors in shared:
            settings = tuning.shared_rate, tuning.shared_boost, vectors[3][0]
            vectors[:] = descend(vectors, learning_rate(*settings, tuning.shared_patience))
