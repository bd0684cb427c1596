"""What the settings of every compression model have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Self

from skipcts.format.memory import BUFFERS, RESERVED_MEMORY, working_memory
from skipcts.settings.options import MIN_BLOCK_SIZE, BlockSize, Flag, Memory, Option, Window
from skipcts.units import KIB, MIB, whole_mebibytes

DEFAULT_WINDOW = 128 * MIB
MIN_TABLE = 2 * MIB
SMALLEST_DEFAULT_BLOCK = 64 * KIB
SIZES = ("memory", "block_size", "window")


def window_memory(window: int) -> int:
    """The window itself, and the encoder's index of it, in whole MiB."""
    return whole_mebibytes(window + window // 16) * MIB


class Settings(ABC):
    """A compression model with a value for each of its options. Make one with `configure`.

    Settings are immutable, and compare equal when they give the same output. Each option is an
    attribute. `name`, `options` and `describe` are public, and the other methods are not.
    """

    __module__ = "skipcts"

    name: ClassVar[str]
    # The model's own options. A default may use earlier ones.
    schema: ClassVar[dict[str, Option]] = {}
    # Those added since release 1.0. In what that release stored, they are 0.
    later_schema: ClassVar[dict[str, Option]] = {}

    paper: bool = False
    open: bool  # whether compressed streams within the data are opened
    memory: int
    block_size: int
    window: int

    def __init__(self, **options: object) -> None:
        schema = self._full_schema()
        if unknown := [name for name in options if name not in schema]:
            flag = unknown[0].replace("_", "-")
            raise ValueError(f"{flag} does not apply to the model {self.name}")

        def settle(name: str, default: object) -> None:
            value = default if options.get(name) is None else options[name]
            vars(self)[name] = schema[name].load(schema[name].store(name, value))

        for name in self.schema | self.later_schema:
            settle(name, self.default(name))
        settle("open", True)
        settle("window", DEFAULT_WINDOW)
        if self.paper:  # the papers have no copies, and open nothing
            vars(self).update(window=0, open=False)
        settle("memory", self._default("memory"))
        if options.get("window") is None:
            settle("window", self._default("window"))
        settle("block_size", self._default("block_size"))
        while self.window and self.table_room() < MIN_TABLE:
            vars(self)["window"] = self.window // 2 if self.window > MIN_BLOCK_SIZE else 0
        if self.table_room() < MIN_TABLE:
            least = self.memory - self.table_room() + MIN_TABLE
            raise ValueError(f"memory must be at least {whole_mebibytes(least)} MiB")
        self.check()

    def default(self, option: str) -> object:
        """The default of one of the model's own options."""
        raise KeyError(option)

    def planner(self, size: int) -> str:
        """The name, in the table of planners, of that for a block of `size` bytes."""
        return self.name

    @abstractmethod
    def default_memory(self) -> int:
        """The memory for one thread, besides the window."""

    @abstractmethod
    def default_block_size(self) -> int:
        """The block size to use when memory is plentiful."""

    def check(self) -> None:  # noqa: B027
        """Raise ValueError if options that are each valid do not go together."""

    @abstractmethod
    def seconds_per_byte(self) -> float:
        """A rough cost, for warning of long runs."""

    def table_room(self) -> int:
        """The most memory that tables may take."""
        return self.memory - window_memory(self.window) - working_memory(0, self.block_size)

    def has_default_memory(self) -> bool:
        return bool(self.memory == self._default("memory"))

    def least_memory(self) -> int:
        """With the smallest window and table, and the smallest block unless one was chosen."""
        chosen = self.block_size != self._default("block_size")
        block_size = self.block_size if chosen else SMALLEST_DEFAULT_BLOCK
        return whole_mebibytes(working_memory(MIN_TABLE, block_size)) * MIB

    def with_memory(self, memory: int) -> Self:
        """The same settings, where the sizes that were defaults follow the new memory."""
        options = self.options() | {"memory": memory}
        for name in ("window", "block_size"):
            if options[name] == self._default(name):
                del options[name]
        return type(self)(**options)

    def _spare(self) -> int:
        return self.memory - RESERVED_MEMORY - window_memory(self.window)

    def _default(self, option: str) -> object:
        if option == "open":
            return not self.paper
        if option == "memory":
            return self.default_memory() + window_memory(self.window)
        if option == "window":  # at most half of the spare memory
            window = 0 if self.paper else DEFAULT_WINDOW
            while window and 2 * window_memory(window) > self.memory - RESERVED_MEMORY:
                window = window // 2 if window > MIB else 0
            return window
        if option == "block_size":  # their buffers take at most half of what is left
            size = self.default_block_size()
            for_buffers = min(self._spare() // 2, self._spare() - MIN_TABLE)
            while size > SMALLEST_DEFAULT_BLOCK and BUFFERS * size > for_buffers:
                size //= 2
            return size
        return self.default(option)

    @classmethod
    def _full_schema(cls) -> dict[str, Option]:
        sizes = {"memory": Memory(), "block_size": BlockSize(), "window": Window()}
        return {**cls.schema, **cls.later_schema, **sizes, "open": Flag()}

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
            elif name == "open":
                words += ["--no-open"] if value != self._default(name) else []
            elif value != self._default(name):
                shown = f"{value // KIB}K" if name in SIZES and value else value
                words.append(flag if value is True else f"{flag} {shown}")
        return " ".join(words)

    def number(self, option: str) -> int:
        return self._full_schema()[option].store(option, getattr(self, option))

    def label(self) -> tuple[int, ...]:
        """The memory, the block size, a bit for each option that is not its default, and those."""
        names = [*self.schema, *self.later_schema, "open"]
        changed = [name for name in names if getattr(self, name) != self._default(name)]
        mask = sum(1 << names.index(name) for name in changed)
        return self.number("memory"), self.number("block_size"), mask, *map(self.number, changed)

    @classmethod
    def from_label(cls, version: int, numbers: Sequence[int], window: int) -> Self:
        """Format 1 has every option of its time, and then the two sizes."""
        padded, sizes = [*numbers, *[0] * 32], ["memory", "block_size"]
        if version == 1:
            names = [*cls.schema, *sizes, *cls.later_schema]
        else:
            mask, own = padded.pop(2), enumerate([*cls.schema, *cls.later_schema, "open"])
            names = sizes + [name for place, name in own if mask >> place & 1]
        schema, pairs = cls._full_schema(), zip(names, padded, strict=False)
        return cls(**{name: schema[name].load(number) for name, number in pairs}, window=window)

    def __setstate__(self, state: dict[str, Any]) -> None:
        later = {name: option.load(0) for name, option in self.later_schema.items()}
        vars(self).update({"window": 0, "open": not state.get("paper"), **later, **state})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("settings are immutable; call skipcts.configure for new ones")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((self.name, *self.label()))

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options().items())
        return f"skipcts.configure({self.name!r}, {options})"
