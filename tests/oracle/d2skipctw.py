"""D2-SkipCTW, one step at a time. Its weighting and its pruning are those of D2-CTW."""

from collections import defaultdict
from decimal import Decimal

from tests.oracle import d2ctw
from tests.oracle.d2ctw import ONE, Node, kneser_ney
from tests.oracle.estimators import KT, SAD


class Split:
    """A trial for each value at one lag, and their likelihood ratio to the leaf."""

    def __init__(self, new_node):
        self.children, self.ratio = defaultdict(new_node), ONE


class D2SkipCTW(d2ctw.D2CTW):
    def __init__(self, alphabet, gamma=10, max_nodes=None, estimator="sad"):
        super().__init__(
            alphabet, Decimal(gamma), 0, max_nodes, "sad" if estimator == "kt" else estimator
        )
        self.counter = KT if estimator == "kt" else SAD
        self.root = self.new_node(None)

    def new_node(self, parent):
        node = Node(self.alphabet, "frontier", parent)
        node.sad, node.lag, node.splits = self.counter(self.alphabet), None, {}
        return node

    def walk(self, context):
        path = [self.root]
        while (node := path[-1]).kind == "internal":
            if context[node.lag] not in node.children:
                if self.nodes == self.max_nodes:
                    break
                node.children[context[node.lag]] = self.new_node(node)
            path.append(node.children[context[node.lag]])
        return path

    def update(self, symbol, context):
        path = self.walk(context)
        *_, estimate = self.estimates(path, symbol)
        probability, leaf = super().update(symbol, context), path[-1]
        lags = [lag for lag in range(len(context)) if all(lag != node.lag for node in path[:-1])]
        if leaf.kind == "frontier" and lags:
            for lag in lags:
                split = leaf.splits.setdefault(lag, Split(lambda: self.new_node(leaf)))
                trial = split.children[context[lag]]
                if self.improved:
                    split.ratio *= kneser_ney(trial.sad.counts, symbol, estimate) / estimate
                else:
                    split.ratio *= trial.sad.probability(symbol, None) / estimate
                trial.sad.update(symbol)
                trial.novelty[symbol] = 1
            self.consider_splitting(
                leaf, max(lags, key=lambda lag: round(leaf.splits[lag].ratio.ln(), 12))
            )
        return probability

    def consider_expanding(self, node):
        """Its fringe is not one of levels."""

    def consider_splitting(self, leaf, lag):
        split = leaf.splits[lag]
        beta = split.ratio / len(leaf.splits)
        if beta <= self.gamma:
            return
        leaf.children = dict(split.children)  # `make_room` counts them
        if self.max_nodes and not self.make_room(leaf, leaf.at_root((1 + beta) / 2)):
            leaf.children = {}
            return
        leaf.kind, leaf.lag, leaf.splits, leaf.beta = "internal", lag, {}, beta
        leaf.stop_weight = ONE / (1 + self.gamma)
        leaf.at_root((1 + beta) / 2, keep=True)
        for child in leaf.children.values():
            for symbol in child.sad.counts:
                leaf.novelty[symbol] = min(leaf.novelty[symbol] + 1, leaf.sad.counts[symbol])
