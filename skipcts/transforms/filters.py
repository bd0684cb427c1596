"""The filters that a kind of data can name, and how a block goes through them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from skipcts.errors import SkipCTSError
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import COPY, Segment
from skipcts.transforms import _filters

UNSIGNED, SIGNED, FLOATING = range(3)
PAGE = 4096
# No filter changes a byte on account of one that is further on than this.
REACH = 8


class X86(NamedTuple):
    """For x86-64 code."""

    def apply(self, data: bytearray, start: int, end: int, undo: bool = False) -> None:
        _filters.x86(data, start, end, undo, only_calls=False)

    def transfer(self, fields: RecipeFields) -> "X86":
        return self


@dataclass(frozen=True)  # as an empty tuple it would equal the one above
class X86Calls:
    """For 32-bit x86 code, whose other addresses are absolute already."""

    def apply(self, data: bytearray, start: int, end: int, undo: bool = False) -> None:
        _filters.x86(data, start, end, undo, only_calls=True)

    def transfer(self, fields: RecipeFields) -> "X86Calls":
        return self


class Arm64(NamedTuple):
    """For ARM64 code."""

    origin: int = 0  # what to add to a position for its place in a page

    def apply(self, data: bytearray, start: int, end: int, undo: bool = False) -> None:
        _filters.arm64(data, start, end, undo, self.origin)

    def transfer(self, fields: RecipeFields) -> "Arm64":
        return Arm64(fields.number("origin", self.origin, 0, PAGE - 1))


class Ranks(NamedTuple):
    """For an array of numbers. _filters.pyx says what it does."""

    width: int = 1
    form: int = UNSIGNED
    big_endian: bool = False
    decimals: int = 0
    divisor: int = 1
    lag: int = 0

    @property
    def floating(self) -> bool:
        """Whether the ranks stand for floats, and not for whole numbers."""
        return self.form == FLOATING and (self.decimals, self.divisor, self.lag) == (0, 1, 0)

    def apply(self, data: bytearray, start: int, end: int, undo: bool = False) -> None:
        _filters.ranks(data, start, end, undo, *self)

    def transfer(self, fields: RecipeFields) -> "Ranks":
        found = Ranks(
            width=fields.number("sample width", self.width, 1, 8),
            form=fields.choice("sample form", self.form, FLOATING + 1, bits=3),
            big_endian=fields.flag(self.big_endian),
            decimals=fields.number("count of decimals", self.decimals, 0, 10),
            divisor=1 + fields.any_size("divisor", self.divisor - 1, 2**63),
            lag=fields.any_size("lag", self.lag, 2**20),
        )
        if found.form == FLOATING and found.width not in (4, 8):
            raise SkipCTSError("the stored samples are floats of neither 4 nor 8 bytes")
        return found


CodeFilter = X86 | X86Calls | Arm64
Filter = CodeFilter | Ranks
FILTERS: list[type[Filter] | None] = [None, X86, Arm64, Ranks, X86Calls]


def transfer_filter(fields: RecipeFields, given: Filter | None) -> Filter | None:
    number = FILTERS.index(None if given is None else type(given))
    kind = FILTERS[fields.choice("filter", number, len(FILTERS), bits=4)]
    if kind is None:
        return None
    return (kind() if given is None else given).transfer(fields)


def run_filters(
    filters: Sequence[Filter | None],
    data: bytearray,
    segments: Iterable[Segment],
    undo: bool = False,
) -> None:
    """Filter each segment by its kind's, or undo that. Copies are then made again, in order."""
    for start, end, type, distance in segments:
        if type == COPY:
            source = data[start - distance : min(start, end - distance)]
            data[start:end] = (source * ((end - start) // len(source) + 1))[: end - start]
        elif type < len(filters) and (chosen := filters[type]) is not None:
            chosen.apply(data, start, end, undo)
