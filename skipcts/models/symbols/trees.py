"""The most probable context tree of a predictor."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

from skipcts.models.symbols._core import Core

MAX_VALUES = 1 << 24
Path = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class ContextTree:
    """A node that `count` symbols reached. `print` draws it.

    It is a leaf if `variable` is None. Otherwise it looks at that variable of the context, where 0
    is the symbol just before, and has a child for each value. Variables that it passes are skipped.
    """

    count: int
    variable: int | None = None
    children: dict[Any, ContextTree] = field(default_factory=dict)

    def relabelled(self, label: Callable[[Any], Hashable]) -> ContextTree:
        """The same tree with `label(value)` for each value."""
        children = {label(value): child.relabelled(label) for value, child in self.children.items()}
        return ContextTree(self.count, self.variable, children)

    def __str__(self) -> str:
        return "\n".join([f"root ({self.count:,})", *self._lines("", 0)])

    def _lines(self, indent: str, next_variable: int) -> Iterator[str]:
        if self.variable is None:
            return
        skipped = self.variable - next_variable
        note = f", skipping {skipped}" if skipped > 0 else ""
        for number, (value, child) in enumerate(self.children.items(), 1):
            branch, more = ("`", " ") if number == len(self.children) else ("|", "|")
            yield f"{indent}{branch}- {self.variable + 1} back = {value!r}{note} ({child.count:,})"
            yield from child._lines(f"{indent}{more}  ", self.variable + 1)


def most_probable(core: Core, values: int) -> ContextTree:
    """A tree's probability is the product of the weights of the choices at its nodes."""

    def best(path: Path) -> tuple[float, ContextTree]:
        count, weights = core.choices(path)
        score, tree = -math.inf, ContextTree(count)
        for variable, weight in sorted(weights.items(), key=lambda item: -item[1]):
            total, children = math.log(weight) if weight else -math.inf, {}
            if variable is not None and total > score:
                for value in core.branches(path, variable, values):
                    below, child = best((*path, (variable, value)))
                    total, children[value] = total + below, child
                    if total <= score:  # it can only fall further
                        break
            if total > score:
                score, tree = total, ContextTree(count, variable if children else None, children)
        return score, tree

    return best(())[1]
