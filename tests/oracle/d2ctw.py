"""D2-CTW, one step at a time, with the corrections that docs/papers.md lists."""

from collections import Counter
from decimal import Decimal
from math import prod

from tests.oracle.estimators import SAD

ONE = Decimal(1)
DISCOUNT = Decimal("0.75")
FIRST_WEIGHT = Decimal("0.05")


class Node:
    def __init__(self, alphabet, kind, parent=None):
        self.kind, self.parent, self.children = kind, parent, {}
        self.sad, self.novelty = SAD(alphabet), Counter()
        self.beta, self.stop_weight, self.wait = ONE, ONE / 2, 0

    def subtree(self):
        """The model's nodes from here down, children first and newest first."""
        if self.kind == "internal":
            for child in reversed(self.children.values()):
                yield from child.subtree()
        yield self

    def ancestors(self):
        return [self.parent, *self.parent.ancestors()] if self.parent else []

    def weighted_over_own(self):
        return ONE if self.kind == "frontier" else (1 + self.beta) / 2

    def relabel(self, model_levels, kept_levels):
        """Move the frontier, and return the factor by which this node's P_w changes."""
        before = self.weighted_over_own()
        if kept_levels == 0:
            self.children, self.beta = {}, ONE
        factors = [c.relabel(model_levels - 1, kept_levels - 1) for c in self.children.values()]
        self.beta *= prod(factors)
        self.kind = "internal" if model_levels > 0 else "fringe" if model_levels else "frontier"
        return self.weighted_over_own() / before

    def at_root(self, factor, keep=False):
        for ancestor in self.ancestors():
            beta = ancestor.beta * factor
            factor = (1 + beta) / (1 + ancestor.beta)
            ancestor.beta = beta if keep else ancestor.beta
        return factor


def kneser_ney(counts, symbol, inherited):
    if not counts:
        return inherited
    spread = DISCOUNT * len(counts) * inherited
    return (max(counts[symbol] - DISCOUNT, 0) + spread) / counts.total()


class D2CTW:
    def __init__(self, alphabet, gamma=10, fringe_depth=2, max_nodes=None, estimator="sad"):
        self.alphabet, self.gamma, self.fringe_depth = alphabet, gamma, fringe_depth
        self.max_nodes, self.improved = max_nodes, estimator != "sad"
        self.averaging = estimator == "interpolated"
        self.root, self.steps, self.prunings = Node(alphabet, "frontier"), 0, 0

    @property
    def nodes(self):
        return len(list(self.root.subtree()))

    def walk(self, context):
        path = [self.root]
        for symbol in context:
            node = path[-1]
            if sum(each.kind == "fringe" for each in path) == self.fringe_depth:
                break
            if symbol not in node.children:
                if node.kind == "internal" and self.nodes == self.max_nodes:
                    break
                kind = "frontier" if node.kind == "internal" else "fringe"
                node.children[symbol] = Node(self.alphabet, kind, node)
            path.append(node.children[symbol])
        return path

    def estimates(self, path, symbol):
        inherited = ONE / self.alphabet
        for node in path:
            if self.improved:
                yield kneser_ney(node.sad.counts, symbol, inherited)
                inherited = kneser_ney(node.novelty, symbol, inherited)
            else:
                yield node.sad.probability(symbol, None)

    def update(self, symbol, context):
        path, rate = self.walk(context), ONE / (self.steps + 2)
        *upper, (_, weighted) = zip(path, self.estimates(path, symbol), strict=True)
        switched = weighted
        for node, own in reversed(upper):
            mixture = (own + node.beta * weighted) / (1 + node.beta)  # equation 6
            node.beta *= weighted / own  # equation 7
            weighted = own if node.kind == "frontier" else mixture
            seen = node.sad.counts.total()
            stop = FIRST_WEIGHT if self.averaging and not seen else node.stop_weight
            switched = stop * own + (1 - stop) * switched
            posterior = stop * own / switched
            if self.averaging:
                node.stop_weight = stop + (posterior - stop) * 2 / (seen + 3)
            else:
                node.stop_weight = rate + (1 - 2 * rate) * posterior
        for depth, node in enumerate(path):
            if any(symbol not in each.sad.counts for each in path[depth : depth + 2]):
                node.novelty[symbol] += 1
            node.sad.update(symbol)
        for node in path:
            if node.kind == "frontier":
                self.consider_expanding(node)
                break
        self.steps += 1
        return switched if self.improved else weighted

    def consider_expanding(self, node):
        gain = node.at_root((1 + node.beta) / 2)
        if gain > self.gamma and (not self.max_nodes or self.make_room(node, gain)):
            factor = node.relabel(1 if self.max_nodes else self.fringe_depth, -1)
            node.at_root(factor, keep=True)

    def make_room(self, node, gain):
        needed, seen = self.nodes + len(node.children) - self.max_nodes, node.sad.counts.total()
        if needed <= 0 or seen < node.wait:
            return needed <= 0
        node.wait = seen + 1 + seen // 4
        factors = {
            other: other.at_root(2 / (1 + other.beta))
            for other in self.root.subtree()
            if len(list(other.subtree())) > needed and other not in node.ancestors()
        }
        victim = max(factors, key=factors.get, default=None)
        if victim is None or factors[victim] * gain <= 1:
            return False
        victim.at_root(victim.relabel(0, self.fringe_depth), keep=True)
        self.prunings += 1
        return True
