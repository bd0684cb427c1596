"""SkipCTS on one page, a node at a time, from equations 3 to 6 of "Skip Context Tree Switching".

It works in real numbers, with no hashing. It knows contexts of earlier bytes alone, and no match,
so it is for data of up to 16 different bytes that does not repeat itself at length.
"""

from collections import defaultdict
from math import copysign, log2, prod

from tests.oracle.fitted import priors_of, within_limit

# Decision n has the children 2n and 2n + 1, and leaf k is 16 + k


def sides_to(leaf):
    """At each decision on the way to it, 1 for the right and -1 for the left."""
    return {16 + leaf >> level + 1: 1 if leaf >> level & 1 else -1 for level in range(4)}


def chance(logit, side):
    return 0.5 + side * copysign(1 - (1 - abs(logit)) ** 8, logit) / 2


def held(logit):
    return min(max(logit, -1), 1)


class Line:
    """One node in one context."""

    def __init__(self, priors):
        self.slots, self.counts, self.leaves = defaultdict(float), defaultdict(int), []
        self.weights = [prior / sum(priors) for prior in priors]  # alpha, then each beta

    def state(self):
        """How often it has seen one leaf alone; or how often its leaf has changed, and the run."""
        changes = [at for at, leaf in enumerate(self.leaves[1:], 1) if leaf != self.leaves[at - 1]]
        if changes:
            return min(len(changes), 3), min(len(self.leaves) - changes[-1], 3)
        return min(len(self.leaves), 6)

    def first(self, values, if_new=0):
        once, steady, mixed = values
        if len(set(self.leaves)) > 1:
            return mixed
        return [if_new, once, steady][min(len(self.leaves), 2)]


class Oracle:
    def __init__(self, distances, parents, tuning, switching):
        """Node k adds the bytes at `distances[k]` to the context of node `parents[k - 1]`."""
        tuning = tuning if switching else tuning.without_switching()
        self.distances, self.tuning, self.learning = distances, tuning, tuning.learning
        self.rate = tuning.switching_rate
        self.children = [
            [child for child, parent in enumerate(parents, 1) if parent == node]
            for node in range(len(distances))
        ]
        self.lines, self.learnt, self.data = {}, defaultdict(float), bytes(16)

    def step(self, key, rate, gradient):
        steps, patience = len(self.data) - 16, self.learning.patience
        self.learnt[key] += (
            rate * (1 + self.learning.boost * patience / (patience + steps)) * gradient
        )

    def estimate(self, node, line, above, sides):
        """The node's logits along the leaf's path, and the function that learns from them."""
        tuning, learning, logits = self.tuning, self.learning, {}
        by_bytes = [("last", self.data[-1]), ("earlier", self.data[-2])]
        by_all = [*by_bytes, ("state", line.state())]
        last_sides = sides_to(line.leaves[-1] if line.leaves else 0)
        for n in sides:
            own = line.first(learning.weights)
            own += 4 * sum(self.learnt[node, n, "own", by] for by in by_bytes)
            inherited = 1 - line.first(tuning.losses, tuning.first_loss)
            inherited += 4 * sum(self.learnt[node, n, "inherited", by] for by in by_all)
            pull = line.first(learning.pulls) + self.learnt[node, n, "pull", line.state()]
            logits[n] = held(
                inherited * above[n] + own * line.slots[n] + pull * last_sides.get(n, 0)
            )

        def learn(leaf):
            for n, side in sides.items():
                error = side * chance(logits[n], -side)
                for by in by_bytes:
                    self.step((node, n, "own", by), learning.by_byte, error * line.slots[n])
                for by in by_all:
                    self.step((node, n, "inherited", by), learning.inheritance, error * above[n])
                gradient = error * last_sides.get(n, 0)
                self.step((node, n, "pull", line.state()), learning.last_leaf, gradient)
                count = line.counts[n]
                size = learning.slot_rate / (count + learning.delay)
                line.slots[n] = held(
                    line.slots[n] + error * (size if count < 15 else learning.last_rate)
                )
                if count == 0 or abs(error) > learning.large_error:
                    line.counts[n] = min(count + 1, 15)
            line.leaves.append(leaf)

        return logits, learn

    def predict(self, node, context, above, sides):
        """The mixture's probability of the leaf, the node's logits, and a function that learns."""
        context += tuple(self.data[-distance] for distance in self.distances[node])
        line = self.lines.setdefault(
            (node, context), Line(priors_of(self.children[node], self.tuning))
        )
        logits, learn_estimator = self.estimate(node, line, above, sides)
        below = [self.predict(child, context, logits, sides) for child in self.children[node]]
        stop = prod(chance(logits[n], side) for n, side in sides.items())
        chances = [stop, *(mixture for mixture, _, _ in below)]
        parts = [weight * each for weight, each in zip(line.weights, chances, strict=True)]

        def learn(leaf):
            if below:  # equations 4 and 5, over the node's own probability
                eta = self.rate / len(below)
                weights = [eta + (1 - self.rate - eta) * part / sum(parts) for part in parts]
                line.weights = within_limit(
                    weights, priors_of(self.children[node], self.tuning), 2**self.tuning.ratio_limit
                )
            learn_estimator(leaf)
            for _, _, learn_below in below:
                learn_below(leaf)

        return sum(parts), logits, learn  # equations 3 and 6

    def cost(self, byte, leaf):
        """Learn a byte that is this leaf, and return its code length."""
        learning, sides = self.learning, sides_to(leaf)
        biases = {
            "bias": learning.bias,
            "no match": learning.by_expected,
            self.data[-1]: learning.by_last_byte,
        }
        hints = {n: sum(self.learnt[n, bias] for bias in biases) for n in sides}
        mixture, root, learn = self.predict(0, (), hints, sides)
        if mixture < 1 - learning.settled:
            learn(leaf)
            for n, side in sides.items():
                for bias, rate in biases.items():
                    self.step((n, bias), rate, side * chance(root[n], -side))
        self.data += bytes([byte])
        return -log2(mixture)
