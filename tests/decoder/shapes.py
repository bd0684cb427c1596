"""The skip lattice of section 3.2 of "Skip Context Tree Switching", in engines 2 and 3."""

from types import SimpleNamespace as Record

from tests.decoder.arithmetic import single


def lattice(depth, skips, stop, skip, starts=None, landings=None):
    """Its nodes, breadth first. A node's `prior` is beta / alpha of its parent's choice of it."""
    nodes = [Record(parent=0, variable=-1, runs=0, size=0, prior=1.0, children=[])]

    def add(parent, variable, runs, prior):
        size = nodes[parent].size + 1
        nodes[parent].children.append(len(nodes))
        nodes.append(
            Record(
                parent=parent,
                variable=variable,
                runs=runs,
                size=size,
                prior=single(prior),
                children=[],
            )
        )

    for number, node in enumerate(nodes):
        following, targets = node.variable + 1, []
        if following == depth:
            continue
        if node.runs < skips and (starts is None or following in starts):
            targets = [n for n in range(following + 1, depth) if landings is None or n in landings]
        add(number, following, node.runs, (1 - stop - (skip if targets else 0)) / stop)
        for target in targets:
            add(number, target, node.runs + 1, skip / len(targets) / stop)
    return nodes


def read_shape(coder):
    """The depth, the skips, and whether it switches."""
    return coder.uniform(8), coder.uniform(2), coder.bit()


class Simple:
    """An engine with one kind and no filter, which a copy or a pause does not disturb."""

    kinds = (Record(unfilter=None),)

    def prime(self, size):
        self.run(0, 0, size)

    def resume(self, number, start):
        pass

    def run(self, number, start, end, coder=None):
        """Without a coder, learn the bytes that are there."""
        for position in range(start, end):
            self.data[position] = self.code_byte(position, coder)

    def go_on(self, start, end, coder):
        self.run(0, start, end, coder)
