"""Ranges of a block."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from skipcts.format.segments import AnyRange, Data, Range
from skipcts.units import KIB

WINDOW = 4 * KIB  # the least that is worth sampling in one place
MAX_WINDOWS = 8


class Span(NamedTuple):
    start: int
    end: int


class Copy(NamedTuple):
    start: int
    end: int
    distance: int  # back to the same bytes


def total(ranges: Iterable[Range]) -> int:
    return sum(each.end - each.start for each in ranges)


def at_least(length: int, ranges: Iterable[AnyRange]) -> list[AnyRange]:
    return [each for each in ranges if each.end - each.start >= length]


def without(ranges: Iterable[AnyRange], holes: Sequence[Range]) -> Iterator[AnyRange]:
    """The parts of the ranges that no hole covers. Both are in order."""
    following = iter(holes)
    hole = next(following, None)
    for each in ranges:
        start = each.start
        while start < each.end:
            while hole is not None and hole.end <= start:
                hole = next(following, None)
            if hole is None or hole.start >= each.end:
                yield each if start == each.start else each._replace(start=start, end=each.end)
                break
            if start < hole.start:
                yield each._replace(start=start, end=hole.start)
            start = hole.end


def uncovered(ranges: Sequence[Range], holes: Sequence[Range]) -> list[int]:
    """How many bytes of each range no hole covers. The ranges are in order and apart."""
    starts, counts = [each.start for each in ranges], [0] * len(ranges)
    for start, end in without((Span(each.start, each.end) for each in ranges), holes):
        counts[bisect_right(starts, start) - 1] += end - start
    return counts


def windows(spans: Sequence[Span], budget: int, most: int = MAX_WINDOWS) -> Iterator[Span]:
    """About `budget` bytes of the spans, from several evenly spaced places, in order."""
    size = total(spans)
    count = min(max(budget // WINDOW, 1), most) if size > budget else 1
    length = min(budget, size) // count
    for number in range(count):
        middle = (2 * number + 1) * size // (2 * count)
        skip, left = middle - length // 2, length
        for start, end in spans:
            first = start + max(skip, 0)
            skip -= end - start
            if first < end:
                yield Span(first, min(first + left, end))
                left -= min(left, end - first)
            if not left:
                break


def sample_of(data: Data, spans: Sequence[Span], budget: int, unit: int = 1) -> bytes:
    """About `budget` bytes, in two stretches that keep records of `unit` bytes in step."""
    origin, pieces = spans[0].start, []
    for start, end in windows(spans, budget, most=2):
        pieces.append(data[start + (origin - start) % unit : max(end - (end - origin) % unit, 0)])
    return b"".join(pieces) or bytes(data[origin : min(origin + budget, spans[0].end)])
