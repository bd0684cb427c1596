"""Draws context trees as they have turned out."""

from collections.abc import Iterator, Sequence

from skipcts.contexts.kinds import Kind
from skipcts.text import table

LEGEND = """\
A node of a tree predicts from all that is named on the way down to it. It weighs its own prediction
(stop) against those of its children, which each look at one thing more (split, and skips)."""


def draw_all(kinds: Sequence[Kind], masses: Sequence[Sequence[float]]) -> list[str]:
    return [LEGEND, *map(draw, kinds, masses)] if masses else []


def draw(kind: Kind, masses: Sequence[float]) -> str:
    """`masses` is how much of the root's mixture each node's estimator has had, in all."""
    reach = list(masses[: len(kind.patterns)])
    for node, parent in reversed(list(enumerate(kind.parents, 1))):
        reach[parent] += reach[node]

    def lines(node: int, choice: str, indent: str) -> Iterator[str]:
        def share(weight: float) -> str:
            return f"{weight / reach[node] if reach[node] else 0:.1%}"

        yield f"{choice} {kind.describe(kind.patterns[node])}"
        children = [child for child, parent in enumerate(kind.parents, 1) if parent == node]
        if children:
            yield f"{indent}|- stop {share(masses[node])}"
        for child in reversed(children):  # the split, which is the first, is drawn last
            branch, name, more = ("`", "split", " ") if child == children[0] else ("|", "skip", "|")
            head = f"{indent}{branch}- {name} {share(reach[child])} on"
            yield from lines(child, head, f"{indent}{more}  ")

    return "\n".join(lines(0, f"The tree for {kind.name()} starts from", ""))


def draw_depths(counts: Sequence[int], limit: int) -> str:
    """For a tree that grows as it goes. `counts` has its nodes at each depth, from the root."""
    head = (
        f"The tree grew to {sum(counts):,} contexts. "
        f"The longest has {len(counts) - 1} bytes, of the {limit} that are allowed."
    )
    rows = [[str(depth), f"{count:,}"] for depth, count in enumerate(counts)]
    return f"{head}\n{table([['bytes', 'contexts'], *rows])}"
