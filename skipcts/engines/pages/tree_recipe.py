"""The recipe of SkipCTS on pages. Each of its kinds has a tree over its patterns."""

from dataclasses import dataclass
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.contexts.kinds import transfer_parents
from skipcts.engines._engine import Engine
from skipcts.engines.pages._tree_engine import TreeEngine
from skipcts.engines.pages.recipe import MAX_PARTS, PageKind, PageRecipe, transfer_kinds
from skipcts.engines.pages.tree_tuning import TREE_TUNINGS, TreeTuning
from skipcts.engines.pages.tuning import Tuning
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data


@dataclass(frozen=True)
class TreeRecipe(PageRecipe):
    """A node's context is its parent's, and its own pattern. `rich` means only two ways."""

    switching: bool

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        given = recipe or cls(True, 1, (), False)
        parts = fields.number("parts", given.parts, 1, MAX_PARTS)
        switching = fields.flag(given.switching)
        kinds = transfer_kinds(fields, recipe, len(TREE_TUNINGS))
        trees = tuple(transfer_parents(fields, kind, len(kind.patterns)) for kind in kinds)
        return cls(True, parts, trees, switching)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return TreeEngine(channel, data, self, table)

    def tuning(self, kind: PageKind) -> Tuning:
        return self.tree_tuning(kind).learning

    def tree_tuning(self, kind: PageKind) -> TreeTuning:
        tuning = TREE_TUNINGS[kind.tuning_number]
        return tuning if self.switching else tuning.without_switching()
