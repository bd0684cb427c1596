"""Plans the two engines that visit a whole lattice. They fit nothing but a byte code."""

from skipcts.engines.lattice.recipes import BitRecipe, ByteRecipe
from skipcts.planning.buffer import Kinds
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.codes import code_for
from skipcts.settings.lattice import CTSSettings

# Table bytes for each node that a byte visits.
BIT_RATIO, SWITCHING_RATIO, WEIGHTING_RATIO = 20, 96, 160


class BitPlanner(Planner[CTSSettings]):
    def fit(self, data: bytes, kinds: Kinds) -> BitRecipe:
        return BitRecipe(self.settings.lattice(), self.settings.granularity)

    def table_wanted(self, size: int) -> int:
        return size * self.settings.nodes_per_byte() * BIT_RATIO


class BytePlanner(Planner[CTSSettings]):
    def fit(self, data: bytes, kinds: Kinds) -> ByteRecipe:
        (spans,) = kinds.values()
        return ByteRecipe(self.settings.lattice(), code_for(data, spans))

    def table_wanted(self, size: int) -> int:
        ratio = SWITCHING_RATIO if self.settings.switching else WEIGHTING_RATIO
        return size * self.settings.nodes_per_byte() * ratio
