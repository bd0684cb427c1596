"""How long planning may take, beside the coding itself.

Times here are nominal nanoseconds. Each step is given a rough cost for each byte, and nothing is
ever timed, so a plan is the same on every machine.
"""

import math
from typing import NamedTuple

from skipcts.format.segments import Data
from skipcts.planning.buffer import Kinds
from skipcts.planning.labels import Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.planning.survey._survey import long_matches
from skipcts.units import KIB

# Planning a small input may take this many times as long as coding it, and a large one this many.
# Between those sizes the factor falls evenly.
SMALL_TIMES, LARGE_TIMES = 2.4, 0.33
SMALL, LARGE = 256 * KIB, 1_000_000
TINY = 4 * KIB  # on a smaller block all the trials together take a few milliseconds
AMPLE = 1e15
# From this size on, each step stops at its own largest sample long before this is spent.
HUGE, HUGE_TIMES = 4096 * KIB, 1.5
BLOCK_TIME = 150_000  # that any block takes to code
# A byte within a long repeat takes a model this share of the usual time.
REPEAT_SHARE, REPEAT_SAMPLE, REPEAT_MATCH = 0.3, 64 * KIB, 8


class Price(NamedTuple):
    """Of a step that looks at a sample."""

    setup: float
    each_byte: float

    def of(self, size: int) -> float:
        return self.setup + self.each_byte * size

    def times(self, count: int) -> "Price":
        return Price(count * self.setup, count * self.each_byte)


class Allowance:
    """The time that is left for a block of `size` bytes, or for a kind within one."""

    def __init__(self, time: float, size: int, byte_time: float = 1) -> None:
        self._left, self._size = time, max(size, 1)
        self._whole: Allowance | None = None
        self.byte_time = byte_time  # that coding is expected to take

    @classmethod
    def for_block(cls, data: Data, byte_time: float, is_tiny: bool) -> "Allowance":
        """`byte_time` is what the model takes for a byte that is new."""
        if is_tiny:
            return cls.ample()
        size = len(data)
        sample = sample_of(data, [Span(0, size)], REPEAT_SAMPLE)
        repeated = long_matches(sample, REPEAT_MATCH) / max(len(sample), 1)
        byte_time *= 1 - (1 - REPEAT_SHARE) * repeated
        largeness = min(max(size - SMALL, 0) / (LARGE - SMALL), 1)
        times = SMALL_TIMES + (LARGE_TIMES - SMALL_TIMES) * largeness
        if size >= HUGE:
            times = HUGE_TIMES
        return cls(times * (BLOCK_TIME + byte_time * size), size, byte_time)

    @classmethod
    def ample(cls) -> "Allowance":
        return cls(AMPLE, 1)

    def is_ample(self) -> bool:
        return self._left > AMPLE / 2

    def for_kinds(self, kinds: Kinds) -> dict[Label, "Allowance"]:
        """They share what the search for arrays has left. A small one needs more than its part."""
        sizes = {label: total(spans) for label, spans in kinds.items()}
        time = self._left * min(sum(sizes.values()) / self._size, 1)
        weights = math.fsum(map(math.sqrt, sizes.values()))
        return {
            label: Allowance(time * math.sqrt(size) / weights, size, self.byte_time)
            for label, size in sizes.items()
        }

    def part(self, share: float) -> "Allowance":
        """Whatever is spent from the result is spent from this too."""
        part = Allowance(share * self._left, self._size, self.byte_time)
        part._whole = self
        return part

    def affords(self, price: Price, part: float = 1) -> int:
        """The bytes of the largest sample that this part of the time pays for."""
        return max(int((part * self._left - price.setup) / price.each_byte), 0)

    def take(self, price: Price, least: int, most: int, part: float = 1) -> int:
        """Pay for a sample of up to `most` bytes and return its size; 0 if under `least`."""
        size = min(self.affords(price, part), most)
        if size < min(least, most):
            return 0
        self.spend(price.of(size))
        return size

    def scale(self, factor: float) -> None:
        """For when the block turns out to be so much quicker to code."""
        self._left *= factor

    def spend(self, time: float) -> None:
        self._left = max(self._left - time, 0)
        if self._whole:
            self._whole.spend(time)
