"""Base models. Each gives the probability of a symbol, from its counts and its parent's view."""

from collections import Counter
from decimal import Decimal


class KT:
    def __init__(self, alphabet, pseudo_count="0.5", discount=1):
        self.alphabet, self.counts = alphabet, Counter()
        self.pseudo_count, self.discount = Decimal(pseudo_count), Decimal(discount)

    def probability(self, symbol, inherited):
        total = self.counts.total() + self.alphabet * self.pseudo_count
        return (self.counts[symbol] + self.pseudo_count) / total

    def hand_down(self, symbol, inherited):
        return self.probability(symbol, inherited)

    def update(self, symbol):
        for seen in self.counts:
            self.counts[seen] *= self.discount
        self.counts[symbol] += 1


class SAD(KT):
    """A symbol whose count has faded below 1 is seen only to that degree."""

    def seen(self):
        return sum(min(Decimal(count), 1) for count in self.counts.values())

    def unseen_weight(self):
        return self.seen() / (2 * (Decimal(self.counts.total() + 1) / self.seen()).ln())

    def probability(self, symbol, inherited):
        n, count, unseen = self.counts.total(), self.counts[symbol], self.alphabet - self.seen()
        if n == 0:
            return Decimal(1) / self.alphabet
        b = self.unseen_weight() * min(unseen, 1)
        return (count + (b * (1 - count) / unseen if count < 1 else 0)) / (n + b)


class Inheriting(SAD):
    def probability(self, symbol, inherited):
        if not self.counts:
            return inherited
        b = self.unseen_weight()
        return (self.counts[symbol] + b * inherited) / (self.counts.total() + b)


class Rooted(Inheriting):
    """Below the root, `inherited` is a pair: the parent's probability and the root's."""

    def __init__(self, alphabet, is_root):
        super().__init__(alphabet)
        self.is_root = is_root

    def probability(self, symbol, inherited):
        mixed = inherited if self.is_root else (3 * inherited[0] + inherited[1]) / 4
        return super().probability(symbol, mixed)

    def hand_down(self, symbol, inherited):
        own = self.probability(symbol, inherited)
        return own, own if self.is_root else inherited[1]


class InheritingBits:
    """The default compressors' estimator, for a node that looks at `variables` bytes."""

    def __init__(self, preset, variables):
        self.preset, self.counts = preset, [Decimal(0), Decimal(0)]
        self.strengths = [Decimal(value) for value in preset.strengths(variables)]

    def smoothed(self, bit, inherited, strengths):
        strength = strengths[min(self.counts) == 0]
        return (self.counts[bit] + strength * inherited) / (sum(self.counts) + strength)

    def probability(self, bit, inherited):
        return self.smoothed(bit, inherited, self.strengths[:2])

    def hand_down(self, bit, inherited):
        floor = Decimal(self.preset.inherit_floor)
        return floor + (1 - 2 * floor) * self.smoothed(bit, inherited, self.strengths[2:])

    def update(self, bit):
        for value, keep in ((bit, self.preset.keep_seen), (1 - bit, self.preset.keep_other)):
            self.counts[value] = Decimal(int(self.counts[value] * 1024) * keep >> 16) / 1024
        self.counts[bit] += 1


# Each takes the alphabet's size and the count of variables in the node's context.
BY_NAME = {
    "kt": lambda alphabet, _: KT(alphabet),
    "sad": lambda alphabet, _: SAD(alphabet),
    "inheriting": lambda alphabet, _: Inheriting(alphabet),
    "rooted": lambda alphabet, variables: Rooted(alphabet, variables == 0),
}
