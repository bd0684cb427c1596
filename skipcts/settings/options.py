"""The kinds of option that a model can have."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from skipcts.errors import integer, real
from skipcts.format.limits import MAX_BLOCK_SIZE, MAX_WINDOW
from skipcts.models.limits import MAX_MEMORY
from skipcts.units import KIB, MIB, format_size

MIN_BLOCK_SIZE = 4 * KIB


class Option(ABC):
    """The values that an option may take, each of which is stored as a whole number."""

    @abstractmethod
    def store(self, name: str, value: Any) -> int:
        """The number for `value`. An invalid value raises TypeError or ValueError."""

    @abstractmethod
    def load(self, number: int) -> object:
        """The value for `number`. It need not be valid, because it is stored again."""


class Number(Option):
    def __init__(self, low: int, high: int) -> None:
        self.low, self.high = low, high

    def store(self, name: str, value: Any) -> int:
        return integer(name, value, self.low, self.high)

    def load(self, number: int) -> object:
        return number


class Tenths(Number):
    """A real number, rounded to one decimal place."""

    def store(self, name: str, value: Any) -> int:
        return round(10 * real(name, value, self.low, self.high))

    def load(self, number: int) -> object:
        return number / 10


class Choice(Option):
    def __init__(self, values: Sequence[object]) -> None:
        self.values = values

    def store(self, name: str, value: Any) -> int:
        if value not in self.values:
            choices = ", ".join(map(str, self.values))
            raise ValueError(f"{name} must be one of {choices}, not {value!r}")
        return self.values.index(value)

    def load(self, number: int) -> object:
        return self.values[number] if number < len(self.values) else number


class Flag(Choice):
    def __init__(self) -> None:
        super().__init__((False, True))


class Memory(Option):
    """Bytes, rounded down to whole MiB."""

    def store(self, name: str, value: Any) -> int:
        if integer(name, value, 0, 1 << 96) > MAX_MEMORY:
            raise ValueError(f"{name} of {format_size(value)} is above {format_size(MAX_MEMORY)}")
        return int(value) // MIB

    def load(self, number: int) -> object:
        return number * MIB


class BlockSize(Option):
    """A power of two, stored as its logarithm."""

    def store(self, name: str, value: Any) -> int:
        size = integer(name, value, MIN_BLOCK_SIZE, MAX_BLOCK_SIZE)
        if size & (size - 1):
            raise ValueError(f"{name} must be a power of two, not {size:,}")
        return size.bit_length() - 1

    def load(self, number: int) -> object:
        return 1 << min(number, 63)


class Window(BlockSize):
    """Bytes, rounded down to a power of two. Less than a block can be is 0."""

    def store(self, name: str, value: Any) -> int:
        size = integer(name, value, 0, MAX_WINDOW)
        return size.bit_length() - 1 if size >= MIN_BLOCK_SIZE else 0

    def load(self, number: int) -> object:
        return super().load(number) if number else 0
