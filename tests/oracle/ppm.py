"""PPM with method C's escapes and exclusion, from its definition."""

from collections import Counter, defaultdict


class PPMC:
    def __init__(self, alphabet, depth):
        self.alphabet, self.past, self.counts = alphabet, (0,) * depth, defaultdict(Counter)

    def update(self, symbol):
        suffixes = [self.past[:length] for length in range(len(self.past), -1, -1)]
        probability = self.probability(symbol, suffixes)
        for suffix in suffixes:
            self.counts[suffix][symbol] += 1
        self.past = (symbol, *self.past)[: len(self.past)]
        return probability

    def probability(self, symbol, suffixes):
        escaped, excluded = 1, set()
        for suffix in suffixes:
            counts = {s: n for s, n in self.counts[suffix].items() if s not in excluded}
            excluded |= set(counts)
            escape = len(counts) if len(excluded) < self.alphabet else 0
            if symbol in counts:
                return escaped * counts[symbol] / (sum(counts.values()) + escape)
            if counts:
                escaped *= escape / (sum(counts.values()) + escape)
        return escaped / (self.alphabet - len(excluded))
