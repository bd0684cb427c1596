"""Equations 3 to 6 on a tree of up to eight nodes, rounded as the format requires."""

from functools import reduce

from tests.decoder.arithmetic import Lanes, bits_of, from_bits, single


def added(values):
    return reduce(lambda total, value: single(total + value), values)


class Branches:
    """A node's ratio is beta / alpha of its parent's choice of it. It is given by its *distance*:
    how far its bits are from its prior's."""

    def __init__(self, parents, tuning):
        self.parents, self.nodes = parents, range(len(parents))
        self.children = [[n for n in self.nodes[1:] if parents[n] == top] for top in self.nodes]
        self.skips = [child for children in self.children for child in children[1:]]
        choices = [len(self.children[parent]) or 1 for parent in parents]
        self.per_choice = Lanes(1 / count for count in choices)
        self.priors = [
            bits_of(tuning.skip_ratio / (count - 1) if n in self.skips else tuning.split_ratio)
            for n, count in enumerate(choices)
        ]
        self.paths = [[0]]  # from each node up to the root
        for node in self.nodes[1:]:
            self.paths.append([node, *self.paths[parents[node]]])

    def ancestors(self, levels):
        """Each node that has an ancestor so far up, with that ancestor."""
        return {path[0]: path[levels] for path in self.paths if levels < len(path)}

    def masses(self, distances):
        """Equations 3 and 6, unrolled: the weight of each node's estimator at the root."""
        ratios = Lanes(from_bits(self.priors[n] + distances[n]) for n in self.nodes)
        alpha = 1 / Lanes(added([1, *ratios.at(children)]) for children in self.children)
        reach = ratios * alpha.at(self.parents)
        reach[0] = 1
        for levels in (1, 2, 4):
            ancestors = [self.ancestors(levels).get(node, 0) for node in self.nodes]
            reach = Lanes(max(each, 2**-60) for each in reach * reach.at(ancestors))
        return reach * alpha

    def switched(self, own, rate):
        """Equations 4 and 5: each new distance."""
        below = [[n for n in self.nodes if top in self.paths[n]] for top in self.nodes]
        subtree = Lanes(added(own.at(nodes)) for nodes in below)
        eta = self.per_choice * rate
        keep, share = (1 - rate) - eta, eta * subtree.at(self.parents)
        ratios = (share + keep * subtree) / (share + keep * own.at(self.parents))
        return [bits_of(ratios[n]) - self.priors[n] for n in self.nodes]
