"""What the survey says of some data, and a planner goes by."""

from typing import NamedTuple

from skipcts.transforms.filters import CodeFilter, Ranks


class Array(NamedTuple):
    ranks: Ranks
    channels: int = 1
    row: int = 0  # samples from one row to the next, if it has rows

    @property
    def frame(self) -> int:
        """The bytes of one sample of each channel."""
        return self.ranks.width * self.channels


class Claim(NamedTuple):
    """That a range holds this array."""

    start: int
    end: int
    array: Array


class LineShape(NamedTuple):
    """Of the lines of a table, a log or records."""

    separator: int
    separators: int  # in a line, or 0 if that varies
    is_nested: bool = False  # its records hold others


class Label(NamedTuple):
    text: bool
    stride: int = 0  # of its records
    code: CodeFilter | None = None
    table: LineShape | None = None
    bases: bool = False  # it is mostly DNA
    array: Array | None = None


BINARY = Label(text=False)
