"""Engine 4: D2-CTW. A byte is coded as answers to "is it this one?". All floats are doubles."""

from typing import NamedTuple

from tests.decoder.coder import zero_width
from tests.decoder.d2ctw_tree import FRINGE, Tree, Wide
from tests.decoder.shapes import Simple

TINY, DISCOUNT = 1e-100, 0.75


def natural_log(x):
    halvings = 0
    while x > 1.4142135623730951:
        x, halvings = x / 2, halvings + 1
    ratio, series = (x - 1) / (x + 1), 0
    for k in reversed(range(12)):
        series = series * (ratio * ratio) + 1 / (2 * k + 1)
    return halvings * 0.6931471805599453 + 2 * ratio * series


class Estimate(NamedTuple):
    """A symbol that has a count gets (count - discount) * unit, and the escape is spread."""

    unit: float = 0
    discount: float = 0
    escape: float = 1

    def own(self, count):
        return (count - self.discount) * self.unit if count else 0

    def inheriting(self, count, inherited):
        return max(self.own(count) + self.escape * inherited, TINY)


def kneser_ney(counts):
    if not counts:
        return Estimate()
    unit = 1 / sum(counts.values())
    return Estimate(unit, DISCOUNT, DISCOUNT * len(counts) * unit)


def sad(counts):
    total, distinct = sum(counts.values()), len(counts)
    if distinct in (0, 256):
        return Estimate(1 / total, 0, 0) if distinct else Estimate()
    twice_log = 2 * (natural_log(total + 1) - natural_log(distinct))
    scale = 1 / (total * twice_log + distinct)
    return Estimate(twice_log * scale, 0, distinct * scale)


class D2CTW(Simple):
    """The paper's model weights SAD estimates to the frontier. Ours switches over the path."""

    def __init__(self, data, coder, table_size):
        self.paper, fringe_depth, depth = coder.bit(), coder.uniform(4), coder.uniform(8)
        gamma, max_nodes = (10 + coder.any_size("gamma")) / 10, coder.any_size("node bound")
        self.data, self.tree = data, Tree(depth, fringe_depth, gamma, max_nodes, table_size)
        self.history, self.steps = [0] * depth, 0

    def prime(self, size):
        step = 250_000 // (10 if self.tree.fringe_depth else self.tree.depth + 2)
        for start in range(0, size, step):
            self.resume(0, start)
            self.run(0, start, min(start + step, size))

    def resume(self, number, start):
        earlier = self.data[max(start - self.tree.depth, 0) : start]
        self.history = [*earlier[::-1], *self.history][: self.tree.depth]

    def code_byte(self, position, coder):
        path = self.tree.path_for(self.history)
        frontier = sum(node.kind != FRINGE for node in path) - 1
        byte = self.ask(
            path, path[: frontier + 1] if self.paper else path, coder, self.data[position]
        )
        self.reweigh(path, frontier, byte)
        self.count(path, byte)
        self.tree.consider_expanding(path[frontier])
        self.history, self.steps = [byte, *self.history][: self.tree.depth], self.steps + 1
        return byte

    def linearised(self, mixed):
        """What a count and a novelty add to a symbol, at each node; and what all symbols get."""
        masses, reach = [], 1
        for node in mixed[:-1]:
            masses.append(
                reach * (1 / (1 + node.beta.clamped()) if self.paper else node.stop_weight)
            )
            reach = max(reach - masses[-1], TINY)
        parts, base, inheriting = {}, 0, 0
        for node, mass in reversed(list(zip(mixed, [*masses, reach], strict=True))):
            own = sad(node.counts) if self.paper else kneser_ney(node.counts)
            handed = Estimate() if self.paper else kneser_ney(node.novelty)
            unseen = 256 - len(node.counts)
            withheld = own.escape / unseen if self.paper and unseen else 0
            per_count, per_novelty = mass * own.unit, inheriting * handed.unit
            offset = -per_count * own.discount - mass * withheld - per_novelty * handed.discount
            parts[node] = per_count, per_novelty, offset
            if self.paper:
                base += mass * withheld
            else:
                inheriting = max(mass * own.escape + inheriting * handed.escape, TINY)
        return parts, base + inheriting / 256

    def ask(self, path, mixed, coder, known):
        """Of the symbols that the path has seen, deepest and latest first, and then of the rest."""
        (parts, base), refused, remaining = self.linearised(mixed), set(), 1

        def is_it(symbol, chance):
            return coder.bit(zero_width(chance)) if coder else symbol == known

        for depth, node in reversed(list(enumerate(path))):
            for symbol in [each for each in reversed(node.counts) if each not in refused]:
                probability = base
                for above in reversed(mixed[: depth + 1]):
                    per_count, per_novelty, offset = parts[above]
                    count, novelty = above.counts[symbol], above.novelty[symbol]
                    probability += per_count * count + per_novelty * novelty + offset
                probability = max(probability, 0)
                remaining = max(remaining - probability, 1e-14)
                if is_it(symbol, probability / (probability + remaining)):
                    node.counts[symbol] = node.counts.pop(symbol)
                    return symbol
                refused.add(symbol)
        *others, last = (symbol for symbol in range(256) if symbol not in refused)
        chances = (1 / left for left in range(len(others) + 1, 1, -1))
        return next(
            (s for s, chance in zip(others, chances, strict=True) if is_it(s, chance)), last
        )

    def estimates(self, path, byte):
        inherited = 1 / 256
        for node in path:
            count = node.counts.get(byte, 0)
            if self.paper:
                own = sad(node.counts)
                yield own.own(count) if count else own.escape / (256 - len(node.counts))
            else:
                yield kneser_ney(node.counts).inheriting(count, inherited)
                inherited = kneser_ney(node.novelty).inheriting(
                    node.novelty.get(byte, 0), inherited
                )

    def reweigh(self, path, frontier, byte):
        """Equations 6 and 7."""
        *upper, weighted = self.estimates(path, byte)
        switched, rate = weighted, 1 / (self.steps + 2)
        for depth, own in reversed(list(enumerate(upper))):
            node, beta = path[depth], path[depth].beta.clamped()
            node.beta = node.beta * Wide(weighted / own)
            weighted = own if depth == frontier else (own + beta * weighted) * (1 / (1 + beta))
            if not self.paper:
                switched = node.stop_weight * own + (1 - node.stop_weight) * switched
                node.stop_weight = rate + (1 - 2 * rate) * (node.stop_weight * own / switched)

    def count(self, path, byte):
        for depth, node in enumerate(path):
            is_novel = any(byte not in each.counts for each in path[depth : depth + 2])
            if byte not in node.counts:
                if not self.tree.free_counts:
                    break
                self.tree.free_counts -= 1
            node.counts[byte] = node.counts.get(byte, 0) + 1
            node.novelty[byte] = node.novelty.get(byte, 0) + is_novel
