"""Finds the regular grid that some floats lie on, as scaled counts do.

All arithmetic here is exact or correctly rounded, so every machine finds the same.
"""

import math
import struct
from collections.abc import Iterator, Sequence
from itertools import pairwise

from skipcts.planning.labels import Claim
from skipcts.planning.survey.variants import decimals_of, floats_in, probes
from skipcts.transforms._counts import span_of_counts
from skipcts.transforms.grids import Grid

PROBES, FEW_PROBES, PROBE_SHARE, FEWEST_VALUES = 1024, 256, 16, 12
TRIM = 16  # one part in this many of the sorted values may be outliers, at either end
LARGEST = 2.0**64  # beyond it, either way, the sums below could overflow
CLEARANCE = 5  # a step must be this many times its own uncertainty
MOST_STRAYS = 0.03  # of the finite floats
# Programs divide by these after they have multiplied, which rounds twice.
DIVISORS = (180, 360, 100, 1000, 255, 32767)
CHECKED = 48  # values, on which formulas are compared


def grid_of(data: bytes, claim: Claim) -> Grid | None:
    """None also for short decimals, which a filter turns into whole numbers."""
    start, end, array = claim
    wanted = min(max((end - start) // array.ranks.width // PROBE_SHARE, FEW_PROBES), PROBES)
    ranks, samples = array.ranks, probes(data, start, end, array.ranks.width, wanted)
    floats = floats_in(samples, ranks)
    values = sorted(set(floats))
    values = values[len(values) // TRIM : len(values) - len(values) // TRIM]
    if len(values) < FEWEST_VALUES:
        return None
    largest = max(-values[0], values[-1])
    if not 1 / LARGEST < largest < LARGEST:
        return None
    precision = math.ulp(largest) * (1 if ranks.width == 8 else 2**29)
    step = _exact_step(values, precision) or _rough_step(values, precision)
    if not step or decimals_of(samples[:: len(samples) // 64 + 1], ranks):
        return None
    grid = _best_formula(Grid(ranks.width, ranks.big_endian, step), values)
    try:
        lowest, highest, strays = span_of_counts(memoryview(data)[start:end], grid)
    except ValueError:  # its numbers are too large or too small
        return None
    count = (end - start) // ranks.width
    if lowest > highest or strays / count > MOST_STRAYS + 1 - len(floats) / len(samples):
        return None
    return _with_span(grid, lowest - 1 if strays else lowest, highest)


def _exact_step(values: Sequence[float], precision: float) -> float:
    """Of floats that were not rounded at all, as when counts are divided by a power of two."""
    ratios = [value.as_integer_ratio() for value in values]
    scale = max(denominator for _, denominator in ratios)
    wholes = [numerator * (scale // denominator) for numerator, denominator in ratios]
    step = math.gcd(*(whole - wholes[0] for whole in wholes)) / scale
    return step if step >= 2 * precision else 0


def _rough_step(values: Sequence[float], precision: float) -> float:
    """Euclid's algorithm on the gaps between them, which keeps count of its rounding errors."""
    gaps = sorted(after - before for before, after in pairwise(values))
    precision *= 2  # each of two values may have been rounded twice
    step, doubt = gaps[0], precision
    for gap in gaps[1:] + [value - values[0] for value in values[1:]]:
        gap_doubt = precision
        while True:
            if step < CLEARANCE * doubt:
                return 0
            count = round(gap / step)
            rest, rest_doubt = abs(gap - count * step), gap_doubt + count * doubt
            if rest <= rest_doubt:
                break
            gap, gap_doubt, step, doubt = step, doubt, rest, rest_doubt
        if count and gap_doubt / count < doubt and 2 * rest_doubt < step:
            step, doubt = gap / count, gap_doubt / count
    return step


def _best_formula(grid: Grid, values: Sequence[float]) -> Grid:
    """The one that gives most of the floats exactly."""
    checked = values[:: len(values) // CHECKED + 1]
    single = struct.Struct("f")

    def hits(each: Grid) -> int:
        step, divisor, offset = each.step, each.divisor, each.offset
        made = [round((x - offset) * divisor / step) * step / divisor + offset for x in checked]
        if grid.float_width == 4:
            made = [single.unpack(single.pack(x))[0] for x in made]
        return sum(1 for x, y in zip(checked, made, strict=True) if x == y)

    best, most = grid, -1
    for each in _formulas(grid, values):
        if (found := hits(each)) > most:
            best, most = each, found
        if most == len(checked):
            break
    return best


def _formulas(grid: Grid, values: Sequence[float]) -> Iterator[Grid]:
    origin = min(values, key=abs)
    counts = [round((value - origin) / grid.step) for value in values]
    shift = round(origin / grid.step)
    if abs(origin / grid.step - shift) < 1 / CLEARANCE:  # zero is on the grid
        step = _slope([count + shift for count in counts], values, grid.step)
        yield from (grid._replace(step=each) for each in _around(step))
        yield from (grid._replace(step=1, divisor=each) for each in _around(1 / step))
        for divisor in DIVISORS:
            yield from (grid._replace(step=x, divisor=divisor) for x in _around(step * divisor))
    middle = sum(counts) / len(counts)
    step = _slope(
        [n - middle for n in counts], [x - origin - middle * grid.step for x in values], grid.step
    )
    errors = (x - origin - n * step for n, x in zip(counts, values, strict=True))
    yield grid._replace(step=step, offset=origin + math.fsum(errors) / len(counts))


def _slope(counts: Sequence[float], values: Sequence[float], step: float) -> float:
    """By least squares through zero, as a correction to `step`."""
    products = (n * (x - n * step) for n, x in zip(counts, values, strict=True))
    return step + math.fsum(products) / max(math.fsum(n * n for n in counts), 1)


def _around(value: float) -> list[float]:
    return [value + places * math.ulp(value) for places in (0, 1, -1, 2, -2)]


def _with_span(grid: Grid, lowest: int, highest: int) -> Grid:
    """Counts that would be signed samples are stored as those samples' ranks."""
    width = max(-(-(highest - lowest).bit_length() // 8), 1)
    half = 1 << 8 * width - 1
    if width < 4 and -half <= lowest < 0 and highest < half:
        lowest = -half
    return grid._replace(count_width=width, lowest=lowest)
