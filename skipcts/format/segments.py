"""A block is a row of segments. Each is modelled as some kind of data, or bypasses the model."""

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol, Self, TypeVar

from skipcts.format.limits import MAX_KINDS

Data = bytes | bytearray

# A segment's type. Those below RAW are the numbers of the recipe's kinds.
RAW = MAX_KINDS  # eight bits a byte
COPY = RAW + 1  # of earlier bytes of the block
# For the next two an engine sees zeros, which the container fills in.
FAR_COPY = RAW + 2  # of earlier blocks
DICTIONARY_COPY = RAW + 3  # of the dictionary, as if it ended where the block starts

# How a block's checksum sees each of those two: its type, start, end and distance.
PACKED_COPY = struct.Struct("<4I")


class Range(Protocol):
    """A segment, a span, an echo or the like."""

    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...
    def _replace(self, *, start: int, end: int) -> Self: ...


AnyRange = TypeVar("AnyRange", bound=Range)


class Segment(NamedTuple):
    start: int
    end: int
    type: int
    distance: int = 0  # back to the source of a copy


class Body(NamedTuple):
    """A block with zeros where it copies from outside itself, and those copies, packed."""

    data: bytes
    copies: bytes = b""

    def outside_copies(self) -> Iterator[Segment]:
        for type, start, end, distance in PACKED_COPY.iter_unpack(self.copies):
            yield Segment(start, end, type, distance)


def pack_copies(copies: Iterable[Segment]) -> bytes:
    return b"".join(PACKED_COPY.pack(c.type, c.start, c.end, c.distance) for c in copies)
