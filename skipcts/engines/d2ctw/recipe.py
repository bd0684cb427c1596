"""The recipe of the D2-CTW engine."""

from dataclasses import dataclass
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.d2ctw._bytes import ByteTree
from skipcts.engines.recipe import Recipe
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.models.d2ctw._model import D2CTWCore
from skipcts.models.limits import MAX_FRINGE_DEPTH, MAX_GAMMA, MAX_NODES
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.models.symbols._estimators import ESTIMATORS


@dataclass(frozen=True)
class D2CTWRecipe(Recipe):
    paper: bool
    fringe_depth: int  # H
    depth: int
    gamma_tenths: int
    max_nodes: int  # L, or 0 for no bound

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        given = recipe or cls(False, 0, 0, 10, 0)
        return cls(
            fields.flag(given.paper),
            fields.number("fringe depth", given.fringe_depth, 0, MAX_FRINGE_DEPTH, bits=4),
            fields.number("depth", given.depth, 0, MAX_DEPTH, bits=8),
            10 + fields.any_size("gamma", given.gamma_tenths - 10, 10 * MAX_GAMMA - 10),
            fields.any_size("node bound", given.max_nodes, MAX_NODES),
        )

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        estimator = ESTIMATORS["sad" if self.paper else "kneser-ney"]
        shape = self.depth, self.fringe_depth, self.gamma_tenths / 10, self.max_nodes
        dense = len(data) > 1 << 17 and not channel.brief
        return ByteTree(channel, data, D2CTWCore(256, *shape, table, dense, estimator))

    def work(self) -> int:
        return 10 if self.fringe_depth else self.depth + 2

    def may_be_primed(self) -> bool:
        return not self.paper and super().may_be_primed()
