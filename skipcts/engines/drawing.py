"""Context trees as they have turned out, as data and as drawings."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from skipcts.contexts.kinds import Kind
from skipcts.text import table

LEGEND = """\
A node of a tree predicts from all that is named on the way down to it. It weighs its own prediction
(stop) against those of its children, which each look at one thing more (split, and skips)."""


class Node(NamedTuple):
    """Its `stop` and its children's shares add up to 1, if anything has reached it."""

    pattern: str  # what it adds to its parent's context
    choice: str  # by which its parent reaches it: "root", "split" or "skip"
    share: float  # of its parent's weight
    stop: float
    children: list["Node"]

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"children": [child.as_json() for child in self.children]}

    def lines(self, head: str, indent: str) -> Iterator[str]:
        yield f"{head} {self.pattern}"
        if self.children:
            yield f"{indent}|- stop {self.stop:.1%}"
        for child in reversed(self.children):  # the split, which is the first, is drawn last
            branch, more = ("`", " ") if child.choice == "split" else ("|", "|")
            head = f"{indent}{branch}- {child.choice} {child.share:.1%} on"
            yield from child.lines(head, f"{indent}{more}  ")


class FittedTree(NamedTuple):
    kind: str
    root: Node

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "root": self.root.as_json()}

    def drawing(self) -> str:
        return "\n".join(self.root.lines(f"The tree for {self.kind} starts from", ""))


class DeepeningTree(NamedTuple):
    """One that grows as it goes."""

    contexts_by_depth: Sequence[int]  # from the root
    depth_limit: int

    def as_json(self) -> dict[str, Any]:
        return self._asdict()

    def drawing(self) -> str:
        counts = self.contexts_by_depth
        head = (
            f"The tree grew to {sum(counts):,} contexts. "
            f"The longest has {len(counts) - 1} bytes, of the {self.depth_limit} that are allowed."
        )
        rows = [[str(depth), f"{count:,}"] for depth, count in enumerate(counts)]
        return f"{head}\n{table([['bytes', 'contexts'], *rows])}"


Tree = FittedTree | DeepeningTree


def fitted_tree(kind: Kind, masses: Sequence[float]) -> FittedTree:
    """`masses` is how much of the root's mixture each node's estimator has had, in all."""
    reach = list(masses[: len(kind.patterns)])
    for number, parent in reversed(list(enumerate(kind.parents, 1))):
        reach[parent] += reach[number]

    def node(number: int, choice: str, share: float) -> Node:
        whole = reach[number] or 1
        below = [child for child, parent in enumerate(kind.parents, 1) if parent == number]
        children = [
            node(child, "split" if child == below[0] else "skip", reach[child] / whole)
            for child in below
        ]
        pattern = kind.describe(kind.patterns[number])
        return Node(pattern, choice, share, masses[number] / whole, children)

    return FittedTree(kind.name(), node(0, "root", 1.0))


def drawings(trees: Sequence[Tree]) -> list[str]:
    legend = [LEGEND] if any(isinstance(tree, FittedTree) for tree in trees) else []
    return [*legend, *(tree.drawing() for tree in trees)]
