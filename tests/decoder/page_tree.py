"""One step of SkipCTS on pages, rounded as the format requires.

tests/oracle/page_tree.py has the same equations without the rounding, one node at a time.
"""

from skipcts.engines.pages.tree_tuning import TREE_TUNINGS
from tests.decoder.arithmetic import Lanes, clamp, single
from tests.decoder.page_model import (
    Learner,
    errors_of,
    held,
    path_to,
    scaled,
    squashed,
    starts_of,
    with_weighted,
    wrapped,
)
from tests.decoder.recursion import Branches

WHOLE_MASS, MOST_RATIO_BITS = 65530, 18


def summed(vectors, n):
    by_state, by_byte, by_earlier = vectors
    return held(by_byte[n], by_earlier[n], by_state[n])


class Node:
    """The vectors that one node's estimator uses in a step, and what it predicts."""

    def __init__(self, learner, step, node, above):
        self.line, self.above, vector = step.lines[node], above, learner.vector
        _, last_leaf, state = self.line.header
        self.weights, self.inheritances = (
            [
                vector((name, node, "state", state), firsts[state]),
                vector((name, node, "byte", step.selectors["by_byte"])),
                vector((name, node, "earlier", step.earlier)),
            ]
            for name, firsts in [("own", learner.first_weights), ("above", learner.inheritances)]
        )
        self.pull = vector(("last_leaf", node, state), learner.first_pulls[state])
        self.last_path, self.logits = path_to(last_leaf), []
        for n, slot in enumerate(learner.table.read(self.line)):
            own = scaled(slot, summed(self.weights, n))
            inherited = scaled(above[n], summed(self.inheritances, n))
            pulled = held(above[n], wrapped(self.last_path[n] * self.pull[n]))
            self.logits.append(with_weighted(pulled, held(own, inherited)))
        self.probabilities = list(map(squashed, self.logits))
        self.starts = [*starts_of(self.probabilities), 0xFFFF]

    def learn(self, learner, leaf):
        errors = errors_of(self.probabilities, leaf)
        for weight in self.weights[1:]:
            learner.descend(weight, "by_byte", errors, learner.table.read(self.line))
        for weight in self.inheritances:
            learner.descend(weight, "inheritance", errors, self.above)
        learner.pull(self.pull, "last_leaf", errors, self.last_path)
        learner.learn_line(self.line, errors, leaf)


class TreeLearner(Learner):
    def __init__(self, table, kind, switching):
        tuning = TREE_TUNINGS[kind.tuning]
        tuning = tuning if switching else tuning.without_switching()
        super().__init__(table, tuning.learning, contexts=1, rich=False)
        self.branches, self.inheritances = (
            Branches(kind.parents, tuning),
            tuning.first_inheritances(),
        )
        self.rate = single(tuning.switching_rate)
        self.limit = tuning.ratio_limit << 23

    def places(self, step):
        """Where each node but the root has its ratio."""
        shift = max(self.table.shift, 32 - MOST_RATIO_BITS)
        return {
            child: (line.hash >> shift) + place
            for line, children in zip(step.lines, self.branches.children, strict=True)
            for place, child in enumerate(children)
        }

    def predict(self, step):
        parents, places, nodes = self.branches.parents, self.places(step), []
        for node, parent in enumerate(parents):
            nodes.append(Node(self, step, node, nodes[parent].logits if node else self.hints(step)))
        masses = self.branches.masses(
            [
                self.table.ratios[places[node]] if node and step.lines[parent].header.state else 0
                for node, parent in enumerate(parents)
            ]
        )
        shares = list(zip(map(int, masses * WHOLE_MASS), nodes, strict=True))

        def learn(leaf):
            widths = Lanes(node.starts[leaf + 1] - node.starts[leaf] + 1 for node in nodes)
            distances = self.branches.switched(masses * widths, self.rate)
            for node, place in sorted(places.items()):
                self.table.ratios[place] = clamp(distances[node], -self.limit, self.limit)
            self.learn_hints(step, errors_of(nodes[0].probabilities, leaf))
            for node in nodes:
                node.learn(self, leaf)

        return [
            sum(n.starts[leaf] * share >> 16 for share, n in shares) for leaf in range(16)
        ], learn
