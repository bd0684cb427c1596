"""Equations 3 to 6 of "Skip Context Tree Switching", unnormalised, as they are printed."""

from decimal import Decimal
from itertools import groupby

WILDCARD = None


class Node:
    def __init__(self, estimator, alpha, betas):
        self.estimator, self.alpha, self.betas, self.xi = estimator, alpha, betas, Decimal(1)


class Lattice:
    """A context is a tuple, nearest variable first. `may_skip(start, landing)` limits the skips."""

    def __init__(self, depth, skips, new_estimator, stop=0.5, skip=0.25, may_skip=None):
        self.depth, self.skips, self.new_estimator = depth, skips, new_estimator
        self.stop, self.skip = Decimal(stop), Decimal(skip)
        self.may_skip = may_skip or (lambda start, landing: True)
        self.nodes = {}

    def node(self, c):
        if c not in self.nodes:
            estimator = self.new_estimator(len(c) - c.count(WILDCARD))
            if len(c) == self.depth:
                self.nodes[c] = Node(estimator, Decimal(1), {})
            else:
                kappa = sum(value is WILDCARD for value, _ in groupby(c))
                r = 1 if kappa == self.skips else self.depth - len(c)
                lengths = [n for n in range(1, r) if self.may_skip(len(c), len(c) + n)]
                betas = {length: self.skip / len(lengths) for length in lengths}
                betas[0] = 1 - self.stop - sum(betas.values())
                self.nodes[c] = Node(estimator, self.stop, betas)
        return self.nodes[c]

    def update(self, symbol, context, rate, inherited, c=()):
        """Learn a symbol, and return its probability. `rate` is the paper's 1 / (t + 1)."""
        node = self.node(c)
        terms = {"stop": node.alpha * node.estimator.probability(symbol, inherited)}
        handed = node.estimator.hand_down(symbol, inherited)
        node.estimator.update(symbol)
        for length, beta in node.betas.items():
            child = (*c, *[WILDCARD] * length, context[len(c) + length])
            terms[length] = beta * self.update(symbol, context, rate, handed, child)
        before, node.xi = node.xi, sum(terms.values())  # equation 3
        if node.betas:
            eta = rate / len(node.betas)
            terms = {j: eta * node.xi + (1 - rate - eta) * term for j, term in terms.items()}
        node.alpha, node.betas = terms.pop("stop"), terms  # equations 4 and 5
        return node.xi / before  # equation 6


def histories(symbols, depth):
    """The context of each symbol, with zeros before the start."""
    padded = [0] * depth + list(symbols)
    return [padded[t : t + depth][::-1] for t in range(len(symbols))]
