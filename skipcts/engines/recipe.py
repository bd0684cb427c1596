"""What a decoder must know of a block in order to predict as the encoder did."""

import importlib
from collections.abc import Sequence
from typing import Protocol, Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.fields import RecipeFields
from skipcts.engines.filters import Filter

Data = bytes | bytearray

# A block's head names its engine by number. A module is imported only when a block needs it.
RECIPES = {
    1: ("recipe", "Unmodelled"),
    2: ("lattice.recipes", "BitRecipe"),
    3: ("lattice.recipes", "ByteRecipe"),
    4: ("d2ctw.recipe", "TreeRecipe"),
    5: ("skipmix.plan", "Plan"),
    6: ("fitted.recipe", "FittedLattice"),
}


class Recipe(Protocol):
    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        """Write `recipe`, or read one if it is None."""

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        """An engine for the block `data`, with `table` bytes for its tables."""

    def work(self) -> int:
        """Roughly how many contexts it visits for each byte."""

    def may_be_primed(self) -> bool:
        """Whether an encoder would use it with a dictionary."""

    def filters(self) -> Sequence[Filter | None]:
        """That of each kind of data."""


class Unmodelled:
    """For a block of copies and raw bytes alone."""

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        return cls()

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return Engine(channel, data)

    def work(self) -> int:
        return 1

    def may_be_primed(self) -> bool:
        return True

    def filters(self) -> tuple[()]:
        return ()


def recipe_class(number: int) -> type[Recipe]:
    module, name = RECIPES[number]
    found: type[Recipe] = getattr(importlib.import_module(f"skipcts.engines.{module}"), name)
    return found


def engine_number(recipe: Recipe) -> int:
    return next(number for number, (_, name) in RECIPES.items() if name == type(recipe).__name__)
