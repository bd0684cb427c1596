"""Plans a block for the fitted lattice, which the default uses for numbers with telling low bits.

Its contexts for numbers go byte by byte, which no tree on pages can stand for. So an array gets the
better of two trees by a trial, and only the other kinds get grown ones.
"""

from dataclasses import fields, replace
from typing import NamedTuple

from skipcts.contexts.kinds import Kind
from skipcts.contexts.patterns import Pattern, around, back, part
from skipcts.contexts.patterns import Variable as V
from skipcts.engines.mixing.fitted import MAX_SKIPS, NODES, FittedRecipe
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import curves, skipmix
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.catalogue import UP, UP_2
from skipcts.planning.fit.kinds import filtered
from skipcts.planning.fit.levels import EFFORTS, Effort
from skipcts.planning.fit.tree_kinds import NUMBERS_TUNING, grown_kind
from skipcts.planning.fit.trials import coded_size
from skipcts.planning.labels import BINARY, Array, Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.planning.survey.arrays import Judge
from skipcts.planning.survey.headers import is_mostly_hinted
from skipcts.settings.lattice import CTSSettings
from skipcts.units import KIB

MATCH = 5
LEVEL = 6  # whose effort goes into the layout
# Trees are compared on one part in this many of an array, within these sizes.
SAMPLE_SHARE, LEAST_SAMPLE, MOST_SAMPLE = 12, 12 * KIB, 96 * KIB
SMALLEST_SAMPLE = KIB  # if time is short
PRICE = Price(700_000, 1300)  # of coding numbers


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
            part(V.MATCHES, 0xFF),
        ],
        ((1, curves.PREDICTED),),
    ),
]


class FittedPlanner(Planner[CTSSettings]):
    @property
    def effort(self) -> Effort:
        return EFFORTS[LEVEL]._replace(room=self.settings.table_room())

    def lay_out(self, buffer: Buffer) -> Layout:
        return skipmix.lay_out_with(buffer, self.settings, self.effort, self.allowance)

    def byte_time(self) -> float:
        return PRICE.each_byte

    def takes_over(self, data: bytes, kinds: Kinds) -> bool:
        return any(label.array for label in kinds) or is_mostly_hinted(data)

    def table_wanted(self, size: int) -> int:
        return self.effort.table_wanted(size)

    def fit(self, data: bytes, kinds: Kinds) -> FittedRecipe:
        shares = self.allowance.for_kinds(kinds)
        chosen = (
            self._fit_kind(data, spans, label, shares[label]) for label, spans in kinds.items()
        )
        return FittedRecipe(MATCH, self.settings.switching, tuple(chosen))

    def judge(self) -> Judge:
        return Judge(self._size_as, PRICE.times(len(NUMBER_TREES)))

    def _size_as(self, sample: bytes, array: Array | None) -> int:
        assert array
        offered = self._kinds_for(sample, [Span(0, len(sample))], array)
        return min(self._size_with(kind, sample) for kind in offered)

    def _size_with(self, kind: MixingKind, sample: bytes) -> int:
        recipe = FittedRecipe(MATCH, self.settings.switching, (kind,))
        return coded_size(recipe, sample, self.effort.room)

    def _fit_kind(
        self, data: bytes, spans: list[Span], label: Label, allowance: Allowance
    ) -> MixingKind:
        if label.array is None:
            return self._grown_kind(data, spans, label, allowance)
        budget = min(max(total(spans) // SAMPLE_SHARE, LEAST_SAMPLE), MOST_SAMPLE)
        offered = self._kinds_for(data, spans, label.array)
        if not (size := allowance.take(PRICE.times(len(offered)), SMALLEST_SAMPLE, budget)):
            return offered[0]
        sample = sample_of(data, spans, size, label.array.frame)
        return min(offered, key=lambda kind: self._size_with(kind, sample))

    def _kinds_for(self, data: bytes, spans: list[Span], array: Array) -> list[MixingKind]:
        bare = curves.kind_for(array, curves=1, patterns=0)
        seen = filtered(data, spans, bare.filter)
        kind = skipmix.with_code(bare, seen, spans, BINARY, NUMBERS_TUNING)
        if self.settings.skips:
            return [tree.on(kind) for tree in NUMBER_TREES]
        return [Sketch(tree.chain).on(kind) for tree in NUMBER_TREES]

    def _grown_kind(
        self, data: bytes, spans: list[Span], label: Label, allowance: Allowance
    ) -> MixingKind:
        """Splits that add nothing fill the tree up. Both engines number their tunings alike."""
        most_skips = MAX_SKIPS if self.settings.skips else 0
        grown = grown_kind(data, spans, label, self.settings, most_skips, allowance)
        kind = Kind(**{field.name: getattr(grown, field.name) for field in fields(Kind)})
        for node in range(len(kind.patterns), NODES):
            kind = replace(kind, patterns=(*kind.patterns, ()), parents=(*kind.parents, node - 1))
        seen = filtered(data, spans, kind.filter)
        return skipmix.with_code(kind, seen, spans, label, grown.tuning_number)
