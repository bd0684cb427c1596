"""What a decoder must know of a block in order to predict as the encoder did."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.format.engines import ENGINES
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.loading import load_class, path_of
from skipcts.transforms.filters import Filter


class Recipe(ABC):
    """Each engine has a subclass, which the table in format/engines.py names."""

    @classmethod
    @abstractmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        """Write `recipe`, or read one if it is None. What is read must be checked."""

    @abstractmethod
    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        """An engine for the block `data`, with `table` bytes for its tables."""

    def work(self) -> int:
        """Roughly how many contexts it visits for each byte."""
        return 1

    def filters(self) -> Sequence[Filter | None]:
        """That of each kind of data."""
        return ()

    def has_filters(self) -> bool:
        return any(each is not None for each in self.filters())

    def suits_logs(self) -> bool:
        """Whether its engine can code bytes as they come, with nothing to undo at the end."""
        return not self.has_filters()

    def may_be_primed(self) -> bool:
        """Whether an encoder would use it with a dictionary."""
        return self.work() <= ENGINES[engine_number(self)].most_primed_work


class MessageRecipe(Recipe):
    """That of an engine which can be saved and restored, and so can code messages."""

    @classmethod
    @abstractmethod
    def for_plain_content(cls, content: bytes) -> Self:
        """The recipe for a dictionary that was not trained. Nothing stores it, so it is frozen."""

    @abstractmethod
    def check_for_messages(self) -> None:
        """Raise SkipCTSError unless it can code any bytes, as they are and as one kind."""

    @abstractmethod
    def undo_memory(self, table: int, size: int) -> int:
        """The most that the engine keeps in order to undo a message of `size` bytes."""


class Unmodelled(Recipe):
    """For a block of copies and raw bytes alone."""

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        return cls()

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return Engine(channel, data)

    def suits_logs(self) -> bool:
        return False


def recipe_class(number: int) -> type[Recipe]:
    path = ENGINES[number].recipe
    assert path, "stored blocks and messages have no recipe"
    found: type[Recipe] = load_class(path)
    return found


def engine_number(recipe: Recipe) -> int:
    return next(number for number, row in ENGINES.items() if row.recipe == path_of(type(recipe)))
