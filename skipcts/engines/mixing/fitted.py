"""The recipe of the fitted lattice. Each of its kinds has a tree over its patterns."""

from dataclasses import dataclass
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.contexts.kinds import transfer_parents
from skipcts.engines._engine import Engine
from skipcts.engines.mixing._engines import FittedLattice
from skipcts.engines.mixing.fitted_tuning import TUNINGS, Tuning
from skipcts.engines.mixing.kinds import MixingKind, transfer_kinds
from skipcts.engines.recipe import Recipe
from skipcts.errors import SkipCTSError
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.transforms.filters import Filter

NODES = 8
MAX_SKIPS = 3


@dataclass(frozen=True)
class FittedRecipe(Recipe):
    """A node's context is its parent's, and its own pattern."""

    match: int  # the bytes that the match hashes
    switching: bool
    kinds: tuple[MixingKind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        match = fields.number("match length", recipe.match if recipe else 1, 1, 16)
        switching = fields.flag(recipe.switching if recipe else False)
        kinds = transfer_kinds(fields, recipe.kinds if recipe else None, len(TUNINGS))
        return cls(match, switching, tuple(_transfer_tree(fields, kind) for kind in kinds))

    @property
    def matches(self) -> tuple[int, ...]:
        return (self.match,)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return FittedLattice(channel, data, self, table)

    def work(self) -> int:
        return max(kind.work() for kind in self.kinds)

    def filters(self) -> list[Filter | None]:
        return [kind.filter for kind in self.kinds]

    def tuning(self, kind: MixingKind) -> Tuning:
        return TUNINGS[kind.tuning_number]

    def lane_names(self, kind: MixingKind) -> list[str]:
        return list(map(kind.describe, kind.contexts()))


def _transfer_tree(fields: RecipeFields, kind: MixingKind) -> MixingKind:
    kind = transfer_parents(fields, kind, NODES)
    skips = len(kind.parents) - len(set(kind.parents))  # a node's first child is its split
    if len(kind.patterns) != NODES or skips > MAX_SKIPS:
        raise SkipCTSError(f"the stored tree is not {NODES} nodes with {MAX_SKIPS} skips at most")
    return kind
