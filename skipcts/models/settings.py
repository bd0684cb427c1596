"""What a compression model must provide, and the kinds of option that it can have."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.errors import integer, real
from skipcts.units import GIB, KIB, MIB, format_size

MIN_BLOCK_SIZE = 4 * KIB
MAX_BLOCK_SIZE = 64 * MIB
MAX_MEMORY = 16 * GIB
MIN_TABLE = 2 * MIB
# Of the memory that a thread may use, this much is left to the interpreter and the small
# tables, and the size of this many blocks to buffers.
RESERVED_MEMORY = 32 * MIB
RESERVED_BLOCKS = 5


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


class Settings(ABC):
    """A compression model with a value for each of its options. Make one with `configure`.

    Settings are immutable, and compare equal when they give the same output. Each option is an
    attribute. The methods are the engine's side of the contract, and are not public.
    """

    __module__ = "skipcts"

    name: ClassVar[str]
    # The model's own options, in the order of the header. A default may use earlier options.
    schema: ClassVar[dict[str, Option]]

    memory: int
    block_size: int

    def __init__(self, **options: object) -> None:
        schema = self._full_schema()
        for name in options.keys() - schema.keys():
            raise ValueError(f"{name.replace('_', '-')} does not apply to the model {self.name}")
        for name, option in schema.items():
            value = options.get(name)
            if value is None:
                value = self._default(name)
            vars(self)[name] = option.load(option.store(name, value))
        least = self._overhead() + MIN_TABLE
        if self.memory < least:
            raise ValueError(f"memory must be at least {-(-least // MIB)} MiB")
        self.check()

    @abstractmethod
    def default(self, option: str) -> object:
        """The default of `memory` or of one of the model's own options."""

    @abstractmethod
    def default_block_size(self) -> int:
        """The block size to use when memory is plentiful."""

    def check(self) -> None:  # noqa: B027
        """Raise ValueError if options that are each valid do not go together."""

    @abstractmethod
    def seconds_per_byte(self) -> float:
        """A rough cost, for progress steps and for warning of long runs."""

    @abstractmethod
    def table_wanted(self, size: int) -> int:
        """The bytes of tables beyond which a block of `size` bytes gains nothing."""

    @abstractmethod
    def engine(self, channel: Channel, data: bytes | bytearray) -> Engine:
        """Code whatever the model fits to the block, and return the engine for its bytes."""

    def table_size(self, size: int) -> int:
        """The bytes of tables that a block of `size` bytes gets."""
        return min(max(self.table_wanted(size), 256 * KIB), self.memory - self._overhead())

    def memory_needed(self, size: int) -> int:
        """The memory that a thread needs for a block of `size` bytes: never above `memory`."""
        return self.table_size(size) + RESERVED_MEMORY + RESERVED_BLOCKS * size

    def _default(self, option: str) -> object:
        return self._fitting_block_size() if option == "block_size" else self.default(option)

    def _overhead(self) -> int:
        return RESERVED_MEMORY + RESERVED_BLOCKS * self.block_size

    def _fitting_block_size(self) -> int:
        """Shrink blocks until their buffers leave at least half of the spare memory to tables."""
        size = self.default_block_size()
        while size > 64 * KIB and 2 * RESERVED_BLOCKS * size > self.memory - RESERVED_MEMORY:
            size //= 2
        return size

    @classmethod
    def _full_schema(cls) -> dict[str, Option]:
        return {**cls.schema, "memory": Memory(), "block_size": BlockSize()}

    def options(self) -> dict[str, Any]:
        """Every option by name, as `configure` takes them."""
        return {name: getattr(self, name) for name in self._full_schema()}

    def describe(self) -> str:
        """The model's name and whatever differs from its defaults, as on the command line."""
        words = [self.name]
        for name, value in self.options().items():
            flag = f"--{name.replace('_', '-')}"
            if name == "level":
                words.append(f"-{value}")
            elif value != self._default(name):
                shown = f"{value // KIB}K" if name in ("memory", "block_size") else value
                words.append(flag if value is True else f"{flag} {shown}")
        return " ".join(words)

    def to_numbers(self) -> list[int]:
        return [kind.store(name, getattr(self, name)) for name, kind in self._full_schema().items()]

    @classmethod
    def from_numbers(cls, numbers: Sequence[int]) -> Self:
        schema = cls._full_schema()
        if len(numbers) != len(schema):
            raise ValueError(f"{cls.name} has {len(schema)} parameters, not {len(numbers)}")
        pairs = zip(schema.items(), numbers, strict=True)
        return cls(**{name: option.load(number) for (name, option), number in pairs})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("settings are immutable; call skipcts.configure for new ones")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((self.name, *self.to_numbers()))

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options().items())
        return f"skipcts.configure({self.name!r}, {options})"
