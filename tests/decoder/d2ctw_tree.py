"""Engine 4's tree: how it grows, and how it is pruned. Its betas have no limit to their range."""

import math
from functools import total_ordering

INTERNAL, FRONTIER, FRINGE = range(3)


@total_ordering
class Wide:
    """A positive double with a whole number for its exponent."""

    def __init__(self, value, exponent=0):
        self.mantissa, more = math.frexp(value)
        self.exponent = exponent + more

    def __mul__(self, other):
        return Wide(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def __truediv__(self, other):
        return Wide(self.mantissa / other.mantissa, self.exponent - other.exponent)

    def __add__(self, other):
        low, high = sorted([self, other])
        smaller = math.ldexp(low.mantissa, max(low.exponent - high.exponent, -200))
        return Wide(high.mantissa + smaller, high.exponent)

    def __eq__(self, other):
        return (self.exponent, self.mantissa) == (other.exponent, other.mantissa)

    def __lt__(self, other):
        return (self.exponent, self.mantissa) < (other.exponent, other.mantissa)

    def clamped(self):
        return min(max(math.ldexp(self.mantissa, min(self.exponent, 200)), 2.0**-128), 2.0**128)


ONE, HALF = Wide(1), Wide(0.5)


class Node:
    """`counts` has the symbol that a question last found, or that was last added, at its end."""

    def __init__(self, parent, kind):
        self.parent, self.kind, self.children = parent, kind, {}
        self.counts, self.novelty = {}, {}
        self.beta, self.stop_weight, self.wait = ONE, 0.5, 0

    def total(self):
        return sum(self.counts.values())

    def newest_first(self):
        return list(reversed(self.children.values()))

    def weighted_over_own(self):
        return ONE if self.kind == FRONTIER else (self.beta + ONE) * HALF

    def at_root(self, factor, keep):
        """Proposition 1."""
        node = self.parent
        while node:
            beta = node.beta * factor
            factor = (beta + ONE) / (node.beta + ONE)
            node.beta, node = beta if keep else node.beta, node.parent
        return factor


class Tree:
    def __init__(self, depth, fringe_depth, gamma, max_nodes, memory):
        self.depth, self.fringe_depth = depth, fringe_depth
        self.gamma, self.max_nodes = gamma, max_nodes
        self.root = Node(None, FRONTIER if fringe_depth or not depth else INTERNAL)
        self.nodes, self.credit = 1, 0
        # The room that is left for nodes, and for their counts.
        self.free_nodes, self.free_counts = max(memory // 160, 2) - 1, max(memory // 80, 2)

    def path_for(self, context):
        """Into the fringe, with new nodes as far as there is room."""
        path = [self.root]
        for symbol in context:
            node, fringe = path[-1], sum(each.kind == FRINGE for each in path)
            if node.kind != INTERNAL and fringe == self.fringe_depth:
                break
            if symbol not in node.children:
                kind = FRONTIER if self.fringe_depth or len(path) == self.depth else INTERNAL
                kind = kind if node.kind == INTERNAL else FRINGE
                if not self.free_nodes or (kind != FRINGE and self.nodes == self.max_nodes):
                    break
                node.children[symbol], self.free_nodes = Node(node, kind), self.free_nodes - 1
                if kind != FRINGE:
                    self.nodes += 1
            path.append(node.children[symbol])
        return path

    def consider_expanding(self, node):
        self.credit = min(self.credit + 256, 2**40)
        factor, gamma = (node.beta + ONE) * HALF, Wide(self.gamma)
        needed = self.nodes + len(node.children) - self.max_nodes if self.max_nodes else 0
        if node.kind != FRONTIER or factor <= gamma or (needed > 0 and node.total() < node.wait):
            return
        factor = node.at_root(factor, keep=False)
        if self.gamma > 1 and factor <= gamma:
            return
        if needed <= 0 or self.make_room(node, needed, factor):
            levels = 1 if self.max_nodes else self.fringe_depth
            node.at_root(self.relabel(node, levels, math.inf), keep=True)

    def relabel(self, node, model_levels, kept_levels):
        """Move the frontier, and return the factor by which the node's P_w changes."""
        before = node.weighted_over_own()
        if kept_levels == 0:
            self.cut_below(node)
            node.beta = ONE
        for child in node.newest_first():
            node.beta = node.beta * self.relabel(child, model_levels - 1, kept_levels - 1)
        if node.kind != FRINGE:
            self.nodes -= 1
        if model_levels >= 0:
            self.nodes += 1
        node.kind = INTERNAL if model_levels > 0 else FRONTIER if model_levels == 0 else FRINGE
        return node.weighted_over_own() / before

    def cut_below(self, node):
        for child in node.children.values():
            self.cut_below(child)
            if child.kind != FRINGE:
                self.nodes -= 1
            self.free_nodes += 1
            self.free_counts += len(child.counts)
        node.children = {}

    def make_room(self, node, needed, gain):
        """Prune the first of the subtrees that cost least, if that is less than the gain."""
        if self.credit < self.nodes:
            return False
        self.credit, node.wait = self.credit - self.nodes, node.total() + 1 + node.total() // 4
        spared, victims = [node], []
        while spared[-1].parent:
            spared.append(spared[-1].parent)

        def scan(top, rho, rest):
            stopping = rho / (top.beta + ONE)
            below = [child for child in top.newest_first() if child.kind == INTERNAL]
            sizes = [scan(child, stopping * top.beta, rest + stopping) for child in below]
            if (size := len(top.children) + sum(sizes)) >= needed and top not in spared:
                victims.append((rest + stopping + stopping, top))
            return size

        if self.root.kind == INTERNAL:
            scan(self.root, ONE, Wide(1, -(2**68)))
        factor, victim = max(victims, key=lambda each: each[0], default=(None, None))
        if victim is None or factor * gain <= ONE:
            return False
        victim.at_root(self.relabel(victim, 0, self.fringe_depth), keep=True)
        return True
