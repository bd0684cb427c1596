"""The regular grid that some floats lie on, and how a step's numbers spell it."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

DOUBLES, PARTS = struct.Struct("<3d"), struct.Struct("<12H")
LOWEST_BIAS = 1 << 29


class Grid(NamedTuple):
    """_counts.pyx says what these mean."""

    float_width: int
    big_endian: bool
    step: float
    divisor: float = 1
    offset: float = 0
    count_width: int = 4
    lowest: int = 0

    def numbers(self) -> list[int]:
        parts = PARTS.unpack(DOUBLES.pack(self.step, self.divisor, self.offset))
        layout = self.float_width, int(self.big_endian), self.count_width
        return [*layout, self.lowest + LOWEST_BIAS, *parts]

    @classmethod
    def from_numbers(cls, numbers: Sequence[int]) -> "Grid":
        float_width, big_endian, count_width, lowest, *parts = numbers
        try:
            step, divisor, offset = DOUBLES.unpack(PARTS.pack(*parts))
        except struct.error:
            raise ValueError("there is no such grid") from None
        lowest -= LOWEST_BIAS
        return cls(float_width, bool(big_endian), step, divisor, offset, count_width, lowest)
