"""Draws a fitted lattice's tree, with the weight that each stop, split and skip earned."""

from collections.abc import Iterator, Sequence

from skipcts.engines.mixing.kinds import MixingKind


def draw(kind: MixingKind, masses: Sequence[float]) -> str:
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

    return "\n".join(lines(0, "root:", ""))
