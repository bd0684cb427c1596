"""Plans D2-CTW, whose recipe is just its settings."""

from skipcts.engines.d2ctw.recipe import D2CTWRecipe
from skipcts.planning.buffer import Kinds
from skipcts.planning.fit.base import Planner
from skipcts.settings.d2ctw import D2CTWSettings

TABLE_RATIO = 192  # bytes for each node that a byte may add


class D2CTWPlanner(Planner[D2CTWSettings]):
    def fit(self, data: bytes, kinds: Kinds) -> D2CTWRecipe:
        numbers = map(self.settings.number, ("fringe_depth", "depth", "gamma", "max_nodes"))
        return D2CTWRecipe(self.settings.paper, *numbers)

    def table_wanted(self, size: int) -> int:
        new_levels = (self.settings.fringe_depth or self.settings.depth) + 1
        return size * new_levels * TABLE_RATIO
