"""A kind of data, as any engine sees it, and how recipes store its parts."""

from dataclasses import dataclass, replace
from typing import TypeVar

from skipcts.contexts.patterns import Pattern, Variable, transfer_pattern
from skipcts.contexts.sources import LAYOUTS, Columns, Numbers
from skipcts.contexts.wording import describe
from skipcts.errors import SkipCTSError
from skipcts.format.fields import RecipeFields
from skipcts.transforms.filters import Filter, Ranks, transfer_filter

MAX_STRIDE = 1 << 14
NO_SOURCE, NUMBERS, COLUMNS, FENCED_NUMBERS, LAID_OUT_COLUMNS = SOURCES = range(5)


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What one kind of data is predicted from. An engine adds its own fields in a subclass."""

    patterns: tuple[Pattern, ...] = ()
    parents: tuple[int, ...] = ()  # in a tree, of the nodes after the root
    stride: int = 1  # the width of its records
    far: int = 1  # a second distance at which bytes recur
    filter: Filter | None = None
    numbers: Numbers | None = None
    columns: Columns | None = None

    def curve_count(self) -> int:
        return len(self.numbers.curves) if self.numbers else 0

    def work(self) -> int:
        """Roughly how many contexts a byte costs. A least-squares fit counts as several."""
        curves = self.numbers.curves if self.numbers else ()
        return len(self.patterns) + sum(len(curve.taps) ** 2 // 32 for curve in curves)

    def contexts(self) -> list[Pattern]:
        """In a tree, a node's context is its parent's and its own pattern."""
        contexts = list(self.patterns)
        for node, parent in enumerate(self.parents, 1):
            contexts[node] = contexts[parent] + contexts[node]
        return contexts

    def name(self) -> str:
        if self.numbers:
            return "numbers"
        if self.columns:
            return "a table"
        return "text or other data" if self.filter is None else "machine code"

    def describe(self, pattern: Pattern) -> str:
        return describe(pattern, self.stride, self.far)

    def describe_curves(self) -> list[str]:
        curves = self.numbers.curves if self.numbers else ()
        return [f"least squares over {len(curve.taps)} numbers" for curve in curves]


AnyKind = TypeVar("AnyKind", bound=Kind)

# Each function below writes some fields of `kind`, or reads them, and returns it with those fields.


def transfer_patterns(fields: RecipeFields, kind: AnyKind, most: int) -> AnyKind:
    """Its patterns, then its strides."""
    count = fields.number("count of patterns", len(kind.patterns), 1, most)
    given = (kind.patterns + ((),) * count)[:count]
    patterns = tuple(transfer_pattern(fields, pattern) for pattern in given)
    return transfer_strides(fields, replace(kind, patterns=patterns))


def transfer_parents(fields: RecipeFields, kind: AnyKind, nodes: int) -> AnyKind:
    given = kind.parents or (0,) * (nodes - 1)
    parents = tuple(fields.channel.below(parent, node) for node, parent in enumerate(given, 1))
    return replace(kind, parents=parents)


def transfer_strides(fields: RecipeFields, kind: AnyKind) -> AnyKind:
    """They are stored only if a pattern uses them."""
    used = {variable for pattern in kind.patterns for variable, _ in pattern}
    if not any(Variable.ABOVE <= variable <= Variable.TREND for variable in used):
        return replace(kind, stride=1, far=1)
    stride = fields.number("stride", kind.stride, 1, MAX_STRIDE)
    return replace(kind, stride=stride, far=fields.number("stride", kind.far, 1, MAX_STRIDE))


def transfer_sources(fields: RecipeFields, kind: AnyKind) -> AnyKind:
    """Its filter, then its numbers or its columns."""
    kind = replace(kind, filter=transfer_filter(fields, kind.filter))
    source = fields.choice("kind of source", _source_of(kind), len(SOURCES), bits=3)
    if source in (COLUMNS, LAID_OUT_COLUMNS):
        columns = kind.columns or Columns(0 if source == COLUMNS else LAYOUTS[0])
        return replace(kind, columns=columns.transfer(fields))
    if source in (NUMBERS, FENCED_NUMBERS):
        numbers = kind.numbers or Numbers(is_fenced=source == FENCED_NUMBERS)
        kind = replace(kind, numbers=numbers.transfer(fields))
        if not isinstance(kind.filter, Ranks):
            raise SkipCTSError("the stored recipe has curves for what are not ranks")
    return kind


def _source_of(kind: Kind) -> int:
    if kind.numbers:
        return FENCED_NUMBERS if kind.numbers.is_fenced else NUMBERS
    if kind.columns:
        return LAID_OUT_COLUMNS if kind.columns.separator in LAYOUTS else COLUMNS
    return NO_SOURCE
