"""Chooses the fitted lattice's tree for each kind of data.

A chain does most of the work, since each estimator refines its parent's. Skips add contexts that
the chain cannot hold. A few trees are tried on a sample, some with patterns that skipmix's fitting
found, and the smallest wins.
"""

from typing import NamedTuple

from skipcts.engines.filters import Arm64
from skipcts.engines.fitted.recipe import NODES, FittedLattice
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.patterns import Pattern, around, back, order, part
from skipcts.engines.skipmix.patterns import Variable as V
from skipcts.engines.skipmix.plan import Kind
from skipcts.planning import catalogue, curves, fitting
from skipcts.planning.levels import LEVELS, Level
from skipcts.planning.regions import Label
from skipcts.planning.spans import Span, total
from skipcts.planning.trials import coded_size, filtered, sample_of
from skipcts.units import KIB

MATCH = 5
LEVEL = LEVELS[6]
SAMPLE_SHARE, SAMPLES = 12, (12 * KIB, 96 * KIB)
TEXT_TUNING, BINARY_TUNING, NUMBERS_TUNING = range(3)


class Tree(NamedTuple):
    """Each node adds its pattern to its parent's context. `skips` have their parents' numbers."""

    chain: list[Pattern]
    skips: tuple[tuple[int, Pattern], ...] = ()

    def on(self, kind: Kind) -> Kind:
        chain = self.chain[: NODES - len(self.skips)]
        patterns = (*chain, *(pattern for _, pattern in self.skips))
        parents = (*range(len(chain) - 1), *(parent for parent, _ in self.skips))
        return kind._replace(patterns=patterns, parents=parents)


WORD, LAST_WORD, MATCHED = part(V.WORD), part(V.LAST_WORD), part(V.MATCHES, 0xFF)
UP, UP_2, COLUMN = around(V.ABOVE, 0), around(V.ABOVE_2, 0), part(V.PHASE, 0xFFFF)
CELL, LINKS, LINE_NUMBER = catalogue.CELL, catalogue.LINKS, part(V.LINES, 0x103)
TEXT_TREES = [
    Tree(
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
    Tree(
        [part(V.CELL, 0xFF), back(1), back(2), CELL, LINKS[0], LINKS[1], back(3, 4, 5, 6), MATCHED],
        ((3, LINKS[1]),),
    ),
    Tree([(), back(1), back(2), back(3), CELL, back(4, 5, 6), LINKS[0], MATCHED], ((4, LINKS[0]),)),
]
BASE_TREES = [
    Tree(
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
    Tree(
        [(), back(1), back(2), back(3), back(4), back(5), back(6), MATCHED],
        ((0, back(2)), (5, back(3)), (1, back(3))),
    ),
]
ARM_TREES = [
    Tree(
        [catalogue.PLACE, back(1), back(2), back(3), back(4), back(5), back(6, 7), MATCHED],
        ((0, back(4)), (1, back(4))),
    ),
]
RECORD_TREES = [
    Tree(
        [COLUMN, back(2), UP, part(V.TREND, 0xF0), back(1), UP_2, back(3), MATCHED],
        ((0, back(1)), (6, UP)),
    ),
    Tree(
        [COLUMN, back(1), back(2), UP, back(3), MATCHED, UP_2, back(4)],
        ((0, UP), (5, UP_2), (5, back(1))),
    ),
    Tree([COLUMN, UP, UP_2, back(1), around(V.FAR, 0), back(2), back(3), MATCHED], ((0, back(1)),)),
    Tree(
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
    Tree(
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
    Tree(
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


def fit(
    data: Data, kinds: fitting.Kinds, level: Level, skipping: bool, switching: bool
) -> FittedLattice:
    (match,) = fitting.match_lengths(data, kinds, (MATCH,))
    empty = FittedLattice(match, switching, ())
    chosen = (
        _fit_kind(data, spans, label, level, skipping, empty) for label, spans in kinds.items()
    )
    return empty._replace(kinds=tuple(chosen))


def _fit_kind(
    data: Data, spans: list[Span], label: Label, level: Level, skipping: bool, empty: FittedLattice
) -> Kind:
    original = data
    if label.array:
        kind = curves.fit(data, spans, label.array, level._replace(curves=1))
        kind, offered = kind._replace(tuning_number=NUMBERS_TUNING), NUMBER_TREES
    else:
        data = filtered(data, spans, label.code)
        kind, records = fitting.survey(data, spans, label, links=2, room=level.room)
        offered = _trees_for(label, records)
        if not label.text:
            offered = [*offered, *_trees_with(_found(data, spans, kind, label, records, level))]
        kind = kind._replace(tuning_number=TEXT_TUNING if label.text else BINARY_TUNING)
    trees = [tree.on(kind) if skipping else Tree(tree.chain).on(kind) for tree in offered]
    trees = list(dict.fromkeys(trees))
    if len(trees) == 1:
        return trees[0]
    unit = label.array.frame if label.array else kind.stride
    budget = min(max(total(spans) // SAMPLE_SHARE, SAMPLES[0]), SAMPLES[1])
    sample = sample_of(original, spans, budget, unit)
    return min(
        trees, key=lambda each: coded_size(empty._replace(kinds=(each,)), sample, level.room)
    )


def _trees_for(label: Label, records: bool) -> list[Tree]:
    if label.text:
        return [*TEXT_TREES, *TABLE_TREES * bool(label.table), *BASE_TREES * label.bases]
    return [*BINARY_TREES, *RECORD_TREES * records, *ARM_TREES * isinstance(label.code, Arm64)]


def _found(
    data: Data, spans: list[Span], kind: Kind, label: Label, records: bool, level: Level
) -> list[Pattern]:
    """What adds most to the last three bytes, by skipmix's fitting."""
    kind = kind._replace(patterns=(order(1), order(3)))
    return fitting.best_patterns(data, spans, kind, fitting.candidates(label, records), 2, level)


def _trees_with(found: list[Pattern]) -> list[Tree]:
    first, second = found
    return [
        Tree(
            [(), first, second, back(1), back(2), back(3), back(4), MATCHED],
            ((0, back(1)), (5, back(2)), (6, back(3, 4))),
        ),
        Tree([(), first, back(1), second, back(2), back(3), back(4), MATCHED]),
        Tree(
            [(), back(1), back(2), back(3), back(4), back(5), back(6), MATCHED],
            ((0, first), (1, second)),
        ),
    ]
