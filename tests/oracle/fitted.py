"""The fitted lattice, one node at a time, from equations 3 to 6 of "Skip Context Tree Switching".

It has no hashing, and its weights are not rounded. It knows contexts of earlier bytes alone, and
no match, so it is for data that does not repeat itself at length.
"""

from collections import defaultdict
from math import floor, frexp, log2

LINE = 4  # decisions are predicted this many at a time, and then learnt


def rough_log(x):
    """log2, taken as linear between powers of two."""
    mantissa, exponent = frexp(x)
    return exponent - 2 + 2 * mantissa


def squash(logit):
    whole = floor(-logit)
    return 1 / (1 + 2**whole * (1 - logit - whole))


def priors_of(children, tuning):
    """Of a node's stop, split and skips."""
    skips = len(children) - 1
    splits = [tuning.split_ratio] if children else []
    return [1, *splits, *(tuning.skip_ratio / skips for _ in range(skips))]


def within_limit(weights, priors, limit):
    """Each beta / alpha stays within a factor of its prior."""
    ratios = [
        min(max(weight / weights[0], prior / limit), prior * limit)
        for weight, prior in zip(weights, priors, strict=True)
    ]
    return [ratio / sum(ratios) for ratio in ratios]


class Slot:
    """One node, for one decision in one context."""

    def __init__(self, priors):
        self.p, self.bits = 2048.5 / 4096, []
        self.weights = [prior / sum(priors) for prior in priors]  # alpha, then each beta

    def state(self):
        count = len(self.bits)
        return count if count <= 5 else "full" if count >= 15 else "old", *self.bits[-5:]

    def count(self, bit, opinion, tuning):
        if not self.bits:
            self.p = 0.5 + (opinion - 0.5) * tuning.inheritance
        self.p += tuning.steps()[min(len(self.bits), 15)] * (bit - self.p)
        self.p = (min(floor(self.p * 4096), 4095) + 0.5) / 4096
        self.bits.append(bit)


class Oracle:
    def __init__(self, distances, parents, tuning, switching):
        """Node k adds the bytes at `distances[k]` to the context of node `parents[k - 1]`."""
        self.distances, self.tuning, self.switching = distances, tuning, switching
        self.children = [
            [child for child, parent in enumerate(parents, 1) if parent == node]
            for node in range(len(distances))
        ]
        self.slots, self.learnt = {}, defaultdict(lambda: [0, 0, 0, 0])
        self.data = bytes(16)

    def predict(self, node, context, prefix, above):
        """The node's probability of a 1, and the function that learns the bit."""
        tuning = self.tuning
        priors = priors_of(self.children[node], tuning)
        context += tuple(self.data[-distance] for distance in self.distances[node])
        slot = self.slots.setdefault((node, context, prefix), Slot(priors))
        choosers = [("state", slot.state()), ("byte", self.data[-1]), "match", ("at", prefix)]
        vectors = [self.learnt[node, chooser] for chooser in choosers]
        start = tuning.start[0] if slot.bits else 1, tuning.start[1], 0
        inputs = above, rough_log(slot.p) - rough_log(1 - slot.p), 1
        logit = sum(x * (start[i] + sum(v[i] for v in vectors)) for i, x in enumerate(inputs))
        below = [self.predict(child, context, prefix, logit) for child in self.children[node]]
        ones = [squash(logit), *(one for one, _ in below)]
        mixture = sum(w * one for w, one in zip(slot.weights, ones, strict=True))  # 3 and 6

        def learn(bit, rate):
            parts = [w * (p if bit else 1 - p) for w, p in zip(slot.weights, ones, strict=True)]
            eta = rate / max(len(below), 1)
            if below:  # equations 4 and 5, over the node's own probability
                slot.weights = [eta + (1 - rate - eta) * part / sum(parts) for part in parts]
                slot.weights = within_limit(slot.weights, priors, 2 ** (tuning.ratio_limit / 128))
            slot.count(bit, ones[0], tuning)
            for number, vector in enumerate(vectors):
                if number:
                    size = tuning.shared_boost / (vector[3] + tuning.shared_patience)
                    size += tuning.shared_rate
                else:
                    size = tuning.rate + tuning.boost / (vector[3] + tuning.patience)
                for i, x in enumerate(inputs):
                    vector[i] += size * tuning.rates[i] * (bit - ones[0]) * x
                vector[3] += 1
            for _, learn_below in below:
                learn_below(bit, rate)

        return mixture, learn

    def cost(self, byte, bits):
        """Learn a byte that is spelt as `bits`, and return its code length."""
        scale, cost = self.tuning.switching_scale, 0
        rate = scale / (len(self.data) - 16 + 5 * scale) if self.switching else 0
        for first in range(0, len(bits), LINE):
            places = range(first, min(first + LINE, len(bits)))
            line = [(bits[at], *self.predict(0, (), tuple(bits[:at]), 0)) for at in places]
            for bit, one, learn in line:
                cost -= log2(one if bit else 1 - one)
                if abs(bit - one) >= self.tuning.settled_error:
                    learn(bit, rate)
        self.data += bytes([byte])
        return cost
