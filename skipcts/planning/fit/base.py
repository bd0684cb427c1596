"""What every planner has in common."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from skipcts.engines.recipe import Recipe
from skipcts.format.segments import Segment
from skipcts.planning import memory
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.labels import BINARY
from skipcts.planning.spans import Span, total
from skipcts.planning.survey.allowance import Allowance
from skipcts.planning.survey.layout import lay_out
from skipcts.settings.base import Settings
from skipcts.units import KIB

# For the models that have no match to predict from.
SHORTEST_COPY = 64

AnySettings = TypeVar("AnySettings", bound=Settings)


class Planner(ABC, Generic[AnySettings]):
    """Decides how one engine will code a block. The table in planning/planner.py names each."""

    def __init__(self, settings: AnySettings) -> None:
        self.settings = settings
        self.allowance = Allowance.ample()  # until it is given that of its block

    def byte_time(self) -> float:
        """What coding a byte takes, as an Allowance counts."""
        return 1e9 * self.settings.seconds_per_byte()

    def lay_out(self, buffer: Buffer) -> Layout:
        """By default, all that is neither a copy nor noise is one kind."""
        if self.settings.paper:  # the papers model every byte
            size = len(buffer.data)
            return Layout([Segment(0, size, type=0)], {BINARY: [Span(0, size)]})
        return lay_out(buffer, SHORTEST_COPY, memory.most_copies(self.settings))

    def first_choice(self, data: bytes) -> str | None:
        """The name of another planner, if a glance shows that it suits the block more."""
        return None

    def better_planner(self, data: bytes, kinds: Kinds) -> "Planner[AnySettings] | None":
        """That of another engine, if the layout shows that it suits the block more."""
        return None

    def takes_over(self, data: bytes, kinds: Kinds) -> bool:
        """Whether it keeps a block that another has handed to it, once it has laid that out."""
        return True

    @abstractmethod
    def fit(self, data: bytes, kinds: Kinds) -> Recipe:
        """The recipe for these kinds, of which there is at least one."""

    @abstractmethod
    def table_wanted(self, size: int) -> int:
        """The bytes of tables beyond which modelling `size` bytes gains nothing."""

    def table_for(self, kinds: Kinds, size: int) -> int:
        """The same for these kinds, in a buffer of `size` bytes."""
        return self.table_wanted(sum(map(total, kinds.values())))

    def kind_memory(self) -> int:
        """The most that each kind learns besides those tables."""
        return 256 * KIB
