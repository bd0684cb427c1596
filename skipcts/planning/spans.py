"""Ranges of a block."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from skipcts.units import KIB

Span = tuple[int, int]
Tag = TypeVar("Tag")

WINDOW = 4 * KIB  # the least that is worth sampling in one place
MAX_WINDOWS = 8


def without(
    tagged: Iterable[tuple[int, int, Tag]], holes: Sequence[Span]
) -> Iterator[tuple[int, int, Tag]]:
    """The parts of the ranges that no hole covers. Both are in order."""
    number = 0
    for start, end, tag in tagged:
        while start < end:
            while number < len(holes) and holes[number][1] <= start:
                number += 1
            stop, resume = holes[number] if number < len(holes) else (end, end)
            if start < stop:
                yield start, min(stop, end), tag
            start = resume


def total(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def windows(spans: Sequence[Span], budget: int, most: int = MAX_WINDOWS) -> Iterator[Span]:
    """About `budget` bytes of the spans, from several evenly spaced places, in order."""
    size = total(spans)
    count = min(max(budget // WINDOW, 1), most) if size > budget else 1
    length = min(budget, size) // count
    for number in range(count):
        skip, left = (2 * number + 1) * size // (2 * count) - length // 2, length
        for start, end in spans:
            first = start + max(skip, 0)
            skip -= end - start
            if first < end:
                yield first, min(first + left, end)
                left -= min(left, end - first)
            if not left:
                break
