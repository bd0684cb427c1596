"""Chooses the fitted lattice's tree for each kind of data.

A chain does most of the work, since each estimator refines its parent's. Skips add contexts that
the chain cannot hold. A few trees are tried on a sample, some with patterns that skipmix's fitting
found, and the smallest wins.
"""

from dataclasses import replace
from typing import NamedTuple

from skipcts.contexts.patterns import Pattern, around, back, order, part
from skipcts.contexts.patterns import Variable as V
from skipcts.engines.mixing.fitted import NODES, FittedRecipe
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import catalogue, curves, skipmix
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.kinds import filtered, match_lengths, outline
from skipcts.planning.fit.levels import EFFORTS, Effort
from skipcts.planning.fit.trials import coded_size
from skipcts.planning.labels import Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.settings.lattice import CTSSettings
from skipcts.transforms.filters import Arm64
from skipcts.units import KIB

MATCH = 5
LEVEL = 6  # whose effort goes into the layout, and into finding patterns
LINKS_FITTED = 2
# Trees are compared on one part in this many of a kind, within these sizes.
SAMPLE_SHARE, LEAST_SAMPLE, MOST_SAMPLE = 12, 12 * KIB, 96 * KIB
TEXT_TUNING, BINARY_TUNING, NUMBERS_TUNING = range(3)


class Sketch(NamedTuple):
    """A tree, as it is offered to a kind.

    Each node adds its pattern to its parent's context. `skips` have their parents' numbers.
    """

    chain: list[Pattern]
    skips: tuple[tuple[int, Pattern], ...] = ()

    def on(self, kind: MixingKind) -> MixingKind:
        chain = self.chain[: NODES - len(self.skips)]
        patterns = (*chain, *(pattern for _, pattern in self.skips))
        parents = (*range(len(chain) - 1), *(parent for parent, _ in self.skips))
        return replace(kind, patterns=patterns, parents=parents)


WORD, LAST_WORD, MATCHED = part(V.WORD), part(V.LAST_WORD), part(V.MATCHES, 0xFF)
UP, UP_2, COLUMN = around(V.ABOVE, 0), around(V.ABOVE_2, 0), part(V.PHASE, 0xFFFF)
CELL, LINKS, LINE_NUMBER = catalogue.CELL, catalogue.LINKS, part(V.LINES, 0x103)
TEXT_TREES = [
    Sketch(
        [
            part(V.SKELETON, 0xFF),
            back(1),
            back(2),
            WORD,
            back(3, 4),
            part(V.SKELETON, 0xFFFFFFFF),
            back(5, 6),
            LAST_WORD,
        ],
        ((3, LAST_WORD),),
    ),
]
TABLE_TREES = [
    Sketch(
        [part(V.CELL, 0xFF), back(1), back(2), CELL, LINKS[0], LINKS[1], back(3, 4, 5, 6), MATCHED],
        ((3, LINKS[1]),),
    ),
    Sketch(
        [(), back(1), back(2), back(3), CELL, back(4, 5, 6), LINKS[0], MATCHED], ((4, LINKS[0]),)
    ),
]
BASE_TREES = [
    Sketch(
        [
            LINE_NUMBER,
            back(1),
            back(2),
            back(3),
            back(4, 5, 6),
            back(7, 8),
            back(9, 10, 11),
            back(12, 13, 14),
        ],
        ((0, part(V.LINES, 0xFF << 24)),),
    ),
]
BINARY_TREES = [
    Sketch(
        [(), back(1), back(2), back(3), back(4), back(5), back(6), MATCHED],
        ((0, back(2)), (5, back(3)), (1, back(3))),
    ),
]
ARM_TREES = [
    Sketch(
        [catalogue.PLACE, back(1), back(2), back(3), back(4), back(5), back(6, 7), MATCHED],
        ((0, back(4)), (1, back(4))),
    ),
]
RECORD_TREES = [
    Sketch(
        [COLUMN, back(2), UP, part(V.TREND, 0xF0), back(1), UP_2, back(3), MATCHED],
        ((0, back(1)), (6, UP)),
    ),
    Sketch(
        [COLUMN, back(1), back(2), UP, back(3), MATCHED, UP_2, back(4)],
        ((0, UP), (5, UP_2), (5, back(1))),
    ),
    Sketch(
        [COLUMN, UP, UP_2, back(1), around(V.FAR, 0), back(2), back(3), MATCHED], ((0, back(1)),)
    ),
    Sketch(
        [
            around(V.ABOVE, 0, bits=0xF0),
            UP + back(1, bits=0x03),
            around(V.ABOVE, 1, bits=0xC0) + back(1, bits=0x0F),
            UP_2,
            around(V.ABOVE, 1, bits=0xF0) + around(V.ABOVE_2, 1, bits=0xC0),
            back(1) + around(V.ABOVE, -1),
            around(V.ABOVE_3, 0) + around(V.ABOVE, 1),
            back(2),
        ]
    ),
]
NUMBER_TREES = [
    Sketch(
        [
            curves.PLACE,
            part(V.SAMPLE, 0xFF),
            curves.SO_FAR,
            curves.PREDICTED,
            part(V.SAMPLE, 0x3C0000),
            part(V.LAST_SAMPLE),
            UP,
            UP_2,
        ],
        ((2, part(V.LAST_SAMPLE)),),
    ),
    Sketch(
        [
            curves.PLACE,
            curves.SO_FAR,
            back(1),
            part(V.LAST_SAMPLE),
            UP,
            UP_2,
            around(V.ABOVE_3, 0),
            MATCHED,
        ],
        ((1, curves.PREDICTED),),
    ),
]


class FittedPlanner(Planner[CTSSettings]):
    @property
    def effort(self) -> Effort:
        return EFFORTS[LEVEL]._replace(room=self.settings.table_room())

    def lay_out(self, buffer: Buffer) -> Layout:
        return skipmix.lay_out_by_kind(buffer, self.settings, self.effort)

    def table_wanted(self, size: int) -> int:
        return self.effort.table_wanted(size)

    def fit(self, data: bytes, kinds: Kinds) -> FittedRecipe:
        (match,) = match_lengths(data, kinds, (MATCH,))
        chosen = (self._fit_kind(data, spans, label, match) for label, spans in kinds.items())
        return FittedRecipe(match, self.settings.switching, tuple(chosen))

    def _fit_kind(self, data: bytes, spans: list[Span], label: Label, match: int) -> MixingKind:
        kind, trees = self._offers(data, spans, label)
        if not self.settings.skips:
            trees = [Sketch(tree.chain) for tree in trees]
        offered = list(dict.fromkeys(tree.on(kind) for tree in trees))
        if len(offered) == 1:
            return offered[0]
        budget = min(max(total(spans) // SAMPLE_SHARE, LEAST_SAMPLE), MOST_SAMPLE)
        sample = sample_of(data, spans, budget, label.array.frame if label.array else kind.stride)

        def size_with(each: MixingKind) -> int:
            recipe = FittedRecipe(match, self.settings.switching, (each,))
            return coded_size(recipe, sample, self.effort.room)

        return min(offered, key=size_with)

    def _offers(
        self, data: bytes, spans: list[Span], label: Label
    ) -> tuple[MixingKind, list[Sketch]]:
        """A kind with all but its tree, and the trees that may suit it."""
        if label.array:
            bare = curves.kind_for(label.array, curves=1, patterns=0)
            seen = filtered(data, spans, bare.filter)
            return skipmix.with_code(bare, seen, spans, label, NUMBERS_TUNING), NUMBER_TREES
        seen = filtered(data, spans, label.code)
        bare, has_records = outline(seen, spans, label, LINKS_FITTED)
        trees = _trees_for(label, has_records)
        if label.text:
            return skipmix.with_code(bare, seen, spans, label, TEXT_TUNING), trees
        kind = skipmix.with_code(bare, seen, spans, label, BINARY_TUNING)
        # skipmix's fitting finds the two patterns that add most to the last three bytes.
        recent = replace(kind, patterns=(order(1), order(3)))
        offered = catalogue.candidates(label, has_records)
        found = skipmix.best_patterns(seen, spans, label, recent, offered, 2, self.effort)
        return kind, trees + _trees_with(found)


def _trees_for(label: Label, has_records: bool) -> list[Sketch]:
    trees = list(TEXT_TREES if label.text else BINARY_TREES)
    if label.table:
        trees += TABLE_TREES
    if label.bases:
        trees += BASE_TREES
    if has_records and not label.text:
        trees += RECORD_TREES
    if isinstance(label.code, Arm64):
        trees += ARM_TREES
    return trees


def _trees_with(found: list[Pattern]) -> list[Sketch]:
    first, second = found
    return [
        Sketch(
            [(), first, second, back(1), back(2), back(3), back(4), MATCHED],
            ((0, back(1)), (5, back(2)), (6, back(3, 4))),
        ),
        Sketch([(), first, back(1), second, back(2), back(3), back(4), MATCHED]),
        Sketch(
            [(), back(1), back(2), back(3), back(4), back(5), back(6), MATCHED],
            ((0, first), (1, second)),
        ),
    ]
