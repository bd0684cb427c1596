"""Fits skipmix to an array of numbers: curves, and patterns that correct them."""

from itertools import product

from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.patterns import Pattern, around, back, order, part
from skipcts.engines.skipmix.patterns import Variable as V
from skipcts.engines.skipmix.plan import MAX_STRIDE, Kind
from skipcts.engines.skipmix.sources import MAX_TAP, Curve, Numbers
from skipcts.planning.headers import Array
from skipcts.planning.levels import Level
from skipcts.planning.spans import Span
from skipcts.planning.trials import code_for, filtered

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
# By a level's count of curves: each one's taps, memory, interval and locality.
SERIES = {
    1: [(12, 10, 32, 3)],
    2: [(24, 11, 32, 3), (10, 7, 4, 5)],
    3: [(32, 11, 16, 3), (16, 8, 2, 4), (8, 6, 2, 6)],
}
GRIDS = {
    1: [(12, 12, 64, 7)],
    2: [(24, 13, 64, 7), (10, 8, 8, 6)],
    3: [(40, 13, 32, 7), (18, 10, 4, 7), (8, 6, 2, 5)],
}


def fit(data: Data, spans: list[Span], array: Array, level: Level) -> Kind:
    numbers = numbers_for(array, level.curves)
    patterns = PATTERNS[: max(level.fixed + level.fitted - level.curves, 2)]
    code = code_for(filtered(data, spans, array.ranks), spans)
    tuning = level.numbers_tuning()
    return Kind(code, stride_of(array), 1, tuple(patterns), tuning, 0, array.ranks, numbers)


def stride_of(array: Array) -> int:
    row = array.row * array.ranks.width
    return row if 0 < row <= MAX_STRIDE else array.frame


def numbers_for(array: Array, count: int) -> Numbers:
    channels, row = array.channels, array.row
    if 3 * channels < row < MAX_TAP // 8:
        taps, shapes = _neighbours(channels, row), GRIDS[count]
    else:
        taps, shapes = list(dict.fromkeys([channels, *range(1, 64)])), SERIES[count]
    curves = (Curve(tuple(taps[:size]), *rest) for size, *rest in shapes)
    return Numbers(channels, tuple(curves))


def _neighbours(channels: int, row: int) -> list[int]:
    """The nearest samples first. Those of other channels count as a little further away."""
    found = []
    for up, left, other in product(range(5), range(-4, 5), range(min(channels, 3))):
        if (tap := up * row + left * channels + other) > 0:
            here = (up, left) == (0, 0)
            found.append((1.5 if here else up * up + left * left + 1.6 * bool(other), tap))
    return list(dict.fromkeys(tap for _, tap in sorted(found)))
