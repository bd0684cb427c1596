"""Plans a block for SkipCTS on pages, which is the default."""

from skipcts.engines.pages.recipe import MAX_CONTEXTS
from skipcts.engines.pages.tree_recipe import TreeRecipe
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.fitted import FittedPlanner
from skipcts.planning.fit.page_kinds import PageFitting
from skipcts.planning.fit.tree_kinds import BYTE_TIME, effort_for, grown_kind
from skipcts.planning.labels import BINARY
from skipcts.planning.spans import Span
from skipcts.settings.lattice import CTSSettings
from skipcts.units import KIB

RIVAL_GAIN = 0.98  # wide numbers go to the fitted lattice if it makes a sample smaller than this


class TreePlanner(Planner[CTSSettings]):
    def lay_out(self, buffer: Buffer) -> Layout:
        fitting = self._fitting(len(buffer.data))
        return fitting.lay_out(buffer, self.kind_memory(), self.allowance)

    def byte_time(self) -> float:
        return BYTE_TIME

    def better_planner(self, data: bytes, kinds: Kinds) -> FittedPlanner | None:
        rival = FittedPlanner(self.settings)
        if self._fitting(len(data)).loses_to(
            rival.judge(), RIVAL_GAIN, data, kinds, self.allowance
        ):
            return rival
        return None

    def fit(self, data: bytes, kinds: Kinds) -> TreeRecipe:
        most_skips = MAX_CONTEXTS if self.settings.skips else 0
        shares = self.allowance.for_kinds(kinds)
        grown = tuple(
            grown_kind(data, spans, label, self.settings, most_skips, shares[label])
            for label, spans in kinds.items()
        )
        return TreeRecipe(True, effort_for(len(data)).parts, grown, self.settings.switching)

    def table_wanted(self, size: int) -> int:
        own = self.table_for({BINARY: [Span(0, size)]}, size)
        return max(own, FittedPlanner(self.settings).table_wanted(size))

    def table_for(self, kinds: Kinds, size: int) -> int:
        return self._fitting(size).table_for(kinds, size)

    def kind_memory(self) -> int:
        """Mostly the biases of its pages, and its nodes' weights."""
        return 1792 * KIB

    def _fitting(self, size: int) -> PageFitting:
        return effort_for(size).fitting(self.settings)
