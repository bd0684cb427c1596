"""The representative contexts of section 3.2 of "Skip Context Tree Switching"."""

cdef enum:
    MAX_NODES = 32768


cdef class Shape:
    """Every pattern over `depth` variables with at most `skips` runs of wildcards.

    A skip may begin only at a variable in `starts` and must end at one in `landings`; None allows
    all. A node gives `stop_prior` to stopping, shares `skip_prior` among its skips, if it has
    any, and gives the rest to the split. The share is 1 / (r - 1): the paper's 1 / r does not sum
    to one.
    """

    def __cinit__(self, int depth, int skips, double stop_prior, double skip_prior,
                  starts=None, landings=None, int max_nodes=MAX_NODES):
        cdef int n, length
        found = [(0, -1, 0, 1.0)]  # parent, variable, runs of wildcards, prior
        children = []
        for n, (_, variable, runs, _) in enumerate(found):
            length = variable + 1  # |c|
            first = len(found)
            if length < depth:
                targets = []
                if runs < skips and (starts is None or length in starts):
                    targets = [target for target in range(length + 1, depth)
                               if landings is None or target in landings]
                split_prior = 1 - stop_prior - (skip_prior if targets else 0)
                found.append((n, length, runs, split_prior / stop_prior))
                for target in targets:
                    found.append((n, target, runs + 1, skip_prior / len(targets) / stop_prior))
            children.append((first, len(found) - first))
            if len(found) > max_nodes:
                raise ValueError(
                    f"this depth with {skips} skips needs more than the limit of {max_nodes:,} "
                    "lattice nodes; lower the depth or the skips")
        self.size = len(found)
        self.depth = depth
        self.arena = Arena()
        self.nodes = <Node*>self.arena.allocate(self.size * sizeof(Node))
        for n in range(self.size):
            self.nodes[n].parent, self.nodes[n].variable, _, self.nodes[n].prior = found[n]
            self.nodes[n].first_child, self.nodes[n].choices = children[n]

    def variables(self, int node):
        """The variables that a node looks at, nearest first."""
        if not 0 <= node < self.size:
            raise IndexError(node)
        if node == 0:
            return []
        return [*self.variables(self.nodes[node].parent), self.nodes[node].variable]
