"""Fits a kind to an array of numbers: curves, and patterns that correct them."""

from collections.abc import Sequence
from itertools import product

from skipcts.contexts.kinds import MAX_STRIDE, Kind
from skipcts.contexts.patterns import Pattern, around, back, order, part
from skipcts.contexts.patterns import Variable as V
from skipcts.contexts.sources import MAX_TAP, Curve, Numbers
from skipcts.planning.labels import Array

PLACE = part(V.SAMPLE, 0x3F)
PREDICTED = part(V.SAMPLE, 0xFFFF)
SO_FAR = part(V.SO_FAR)
UP = around(V.ABOVE, 0)
# The more often useful come first.
PATTERNS: list[Pattern] = [
    SO_FAR + PLACE,
    SO_FAR + part(V.LAST_SAMPLE),
    part(V.SAMPLE, 0x3EFFFF),
    PLACE + order(2),
    SO_FAR + UP + back(1),
    part(V.SAMPLE, 0x0F00FFFF),
    PREDICTED + back(1),
    PREDICTED + UP,
    PLACE + order(4),
    SO_FAR + part(V.SAMPLE, 0x3E0000),
    SO_FAR + part(V.LAST_SAMPLE) + around(V.ABOVE_2, 0),
    PLACE + order(16),
]
# The same for the page engine, where SO_FAR is the size of a sample's cells.
PAGE_PATTERNS: list[Pattern] = [
    order(2),
    SO_FAR + part(V.SAMPLE, 0x1EF0FF),
    SO_FAR + PLACE + part(V.LAST_SAMPLE),
    SO_FAR + UP + back(1),
    SO_FAR + part(V.SAMPLE, 0x0F00FFFF),
    SO_FAR + PREDICTED + back(1),
]
# By a level's count of curves: each one's taps, memory, interval and locality.
SERIES: dict[int, list[tuple[int, ...]]] = {
    1: [(12, 10, 32, 3)],
    2: [(24, 11, 32, 3), (10, 7, 4, 5)],
    3: [(32, 11, 16, 3), (16, 8, 2, 4), (8, 6, 2, 6)],
}
GRIDS: dict[int, list[tuple[int, ...]]] = {
    1: [(12, 12, 64, 7)],
    2: [(24, 13, 64, 7), (10, 8, 8, 6)],
    3: [(40, 13, 32, 7), (18, 10, 4, 7), (8, 6, 2, 5)],
}
PAGE_SERIES, PAGE_GRID = (8, 32, 3), (10, 64, 7)  # the same but for the taps
# For a curve that learns from every sample. On pages a width that is too large loses low bits, so
# the errors of one channel must not widen another's.
CLOSE_SERIES, CLOSE_CHANNELS = (7, 16, 3), (7, 16, 0)
# What a sample of another channel adds to a squared distance, and its distance in the same place.
OTHER_CHANNEL, SAME_PLACE = 1.6, 1.5


def kind_for(array: Array, curves: int, patterns: int) -> Kind:
    shapes = GRIDS[curves] if _is_grid(array) else SERIES[curves]
    if array.channels > 1 and curves > 1 and not _is_grid(array):  # music changes quickly
        (taps, *_), *others = shapes
        shapes = [(taps, *CLOSE_CHANNELS), *others]
    return _kind_with(array, shapes, PATTERNS[:patterns])


def kind_for_pages(array: Array, taps: int, patterns: int, thinning: int) -> Kind:
    if _is_grid(array):
        shape = PAGE_GRID
    elif thinning:
        shape = PAGE_SERIES
    else:
        shape = CLOSE_SERIES if array.channels == 1 else CLOSE_CHANNELS
    return _kind_with(array, [(taps, *shape)], PAGE_PATTERNS[:patterns])


def _kind_with(array: Array, shapes: Sequence[tuple[int, ...]], patterns: list[Pattern]) -> Kind:
    if _is_grid(array):
        taps = _neighbours(array.channels, array.row)
    else:
        taps = list(dict.fromkeys([array.channels, *range(1, 64)]))
    curves = tuple(Curve(tuple(taps[:size]), *rest) for size, *rest in shapes)
    row = array.row * array.ranks.width
    return Kind(
        patterns=tuple(patterns),
        stride=row if 0 < row <= MAX_STRIDE else array.frame,
        filter=array.ranks,
        numbers=Numbers(array.channels, curves, is_fenced=array.ranks.width > 2),
    )


def _is_grid(array: Array) -> bool:
    return 3 * array.channels < array.row < MAX_TAP // 8


def _neighbours(channels: int, row: int) -> list[int]:
    """The nearest samples first. Those of other channels count as a little further away."""
    found = []
    for up, left, other in product(range(5), range(-4, 5), range(min(channels, 3))):
        if (tap := up * row + left * channels + other) > 0:
            distance: float = up * up + left * left
            if other:
                distance = distance + OTHER_CHANNEL if distance else SAME_PLACE
            found.append((distance, tap))
    return list(dict.fromkeys(tap for _, tap in sorted(found)))
