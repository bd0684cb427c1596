"""Guesses from some bytes alone how they would read as samples: width, order, channels and rows."""

import heapq
import math
from typing import NamedTuple

from skipcts.contexts.sources import MAX_CHANNELS
from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.planning.spans import Span
from skipcts.planning.survey._samples import look_at, phase_roughness, roughness, seam
from skipcts.planning.survey._survey import best_cut, find_mark, histogram
from skipcts.planning.survey.variants import probes
from skipcts.transforms.filters import FLOATING, SIGNED, UNSIGNED, Ranks
from skipcts.units import KIB

WIDTHS = (1, 2, 3, 4, 8)
FEW_PROBES, PROBES, FINALISTS = 24, 192, 8
SIGN_BITS = 2  # that a difference takes besides the bits of its size
SMOOTH_BITS = 1.0  # samples are smooth if near ones differ by this many bits fewer than far ones
# In bits a byte: if samples are this much rougher than their bytes are varied, they are none; and
# a reading that is this close to the best is worth a trial, or this close if it is of floats.
ENTROPY_MARGIN, CLOSE, CLOSE_FOR_FLOATS = 0.3, 0.15, 1.0
UNUSED_BIT = 0.01  # a reading that must ignore low bits loses a tie
SIGN_PROBES, HALF = 512, 0x80
FLOAT_SHARE = 0.9
CHANNEL_MARGIN, PHASE_MARGIN, SEAM_MARGIN = 0.2, 1.6, 0.5  # bits a sample
STEREO_MARGIN = 0.2  # between the means of odd and even samples, which are surer
LONGEST_ROW, FEWEST_ROWS, ROW_FINALISTS = 16 * KIB, 8, 48
MOST_MULTIPLE, ROW_MARGIN = 6, 0.2
ENTROPY_SAMPLE = 64 * KIB

LONGEST_HEADER, HEADER_SHARE = 16 * KIB, 4
# Roughly how often each byte occurs in a file's header: zeros, spaces, text and small numbers.
HEADER_COUNTS = [3000, *[40] * 31, 1500, *[60] * 94, *[2] * 128, 60]
TAR_BLOCK, TAR_MAGIC, TAR_MAGIC_PLACE, TAR_SIZE = 512, b"ustar", 257, slice(124, 135)
LARGE_MEMBER = 24 * KIB


class Reading(NamedTuple):
    cost: float  # in bits a byte, roughly
    start: int
    ranks: Ranks
    channels: int
    is_smooth: bool


def files_in(data: Data) -> list[Span]:
    """The large members of any tars, and the stretches between them, each a byte apart.

    Small members are better off together, since they have more in common than a trial can show.
    """
    spans, done, searched = [], 0, 0
    while (magic := find_mark(data, TAR_MAGIC, searched + TAR_MAGIC_PLACE)) >= 0:
        start = magic - TAR_MAGIC_PLACE + TAR_BLOCK
        digits = data[start - TAR_BLOCK : start][TAR_SIZE]
        if digits.strip(b"01234567"):
            break
        searched = min(start + int(digits, 8), len(data))
        if searched - start >= LARGE_MEMBER:
            spans += [Span(done, start - 1), Span(start, searched)]
            done = searched + 1
    return [span for span in [*spans, Span(done, len(data))] if span.start < span.end]


def guess_arrays(data: Data, span: Span, rough_floats: bool = False) -> list[Claim]:
    """The likeliest readings as a series, best first. All but `rough_floats` must be smooth."""
    best, *others = readings = _readings(data, span)
    chosen = [best]
    if others[0].cost < best.cost + CLOSE:
        chosen.append(others[0])
    floats = [each for each in readings if each.ranks.form == FLOATING]
    if floats and floats[0].cost < best.cost + CLOSE_FOR_FLOATS:
        chosen = [*floats[: 2 if rough_floats else 1], *chosen]
    chosen = [c for c in chosen if c.is_smooth or (rough_floats and c.ranks.form == FLOATING)]
    if not chosen or (not floats and best.cost > _entropy(data, span) + ENTROPY_MARGIN):
        return []
    span = _without_header(data, span)
    series = [_claim(data, span, reading) for reading in dict.fromkeys(chosen)]
    return [claim for claim in series if claim]


def _readings(data: Data, span: Span) -> list[Reading]:
    """A few probes pick the finalists, which more probes put in order."""
    every = [
        _reading(data, span.start + shift, span.end, Ranks(width, big_endian=big), FEW_PROBES)
        for width in WIDTHS
        for big in ((False, True) if width > 1 else (False,))
        for shift in range(width)
    ]
    every.sort()
    floats = [each for each in every[FINALISTS:] if each.ranks.form == FLOATING]
    finalists = every[:FINALISTS] + floats[:2]
    return sorted(_reading(data, each.start, span.end, each.ranks, PROBES) for each in finalists)


def _reading(data: Data, start: int, end: int, ranks: Ranks, count: int) -> Reading:
    near, far, unused, floats = look_at(data, start, end, ranks.width, ranks.big_endian, count)
    bits = min(near)
    channels = next(lag for lag, each in enumerate(near, 1) if each <= bits + CHANNEL_MARGIN)
    form = FLOATING if ranks.width in (4, 8) and floats > FLOAT_SHARE else UNSIGNED
    cost = (bits + SIGN_BITS + UNUSED_BIT * unused) / ranks.width
    return Reading(cost, start, ranks._replace(form=form), channels, bits + SMOOTH_BITS < far)


def _entropy(data: Data, span: Span) -> float:
    """Bits a byte without any context. Whole numbers make it the same on every machine."""
    sample = bytes(
        memoryview(data)[span.start : span.end : (span.end - span.start) // ENTROPY_SAMPLE * 24 + 1]
    )
    size = len(sample)
    return (
        sum(n * ((size**16 // n**16).bit_length() - 1) for n in histogram(sample) if n) / 16 / size
    )


def _without_header(data: Data, span: Span) -> Span:
    """From where the bytes stop looking like a header, to where they look like one again."""
    start, end = span
    edge = min(LONGEST_HEADER, (end - start) // HEADER_SHARE)
    view = memoryview(data)
    first = best_cut(
        data, start, start + edge, HEADER_COUNTS, histogram(view[start + edge :][:edge])
    )
    before = histogram(view[end - 2 * edge : end - edge])
    return Span(first, best_cut(data, end - edge, end, before, HEADER_COUNTS))


def _claim(data: Data, span: Span, reading: Reading) -> Claim | None:
    """None if most of the samples are zeros."""
    ranks, end = reading.ranks, span.end
    start = span.start + (reading.start - span.start) % ranks.width
    samples = probes(data, start, end, ranks.width, PROBES)
    if 2 * samples.count(bytes(ranks.width)) > len(samples):
        return None
    if ranks.form != FLOATING:
        ranks = ranks._replace(form=_sign_of(data, start, end, ranks, reading.channels))
    channels = math.lcm(reading.channels, _period(data, start, end, ranks))
    return Claim(
        start, end, Array(ranks, channels if channels <= MAX_CHANNELS else reading.channels)
    )


def _sign_of(data: Data, start: int, end: int, ranks: Ranks, channels: int) -> int:
    """Signed samples cross between FF and 00, and unsigned ones between 7F and 80.

    If none is seen to cross, signed ones at least lie near FF more than near 80.
    """
    width, frame = ranks.width, ranks.width * channels
    top = 0 if ranks.big_endian else width - 1
    step = (max((end - start) // width // SIGN_PROBES, 1) | 1) * width
    places = range(start + top, end - frame, step)
    pairs = [(data[at], data[at + frame]) for at in places]
    crossed_zero = sum(1 for one, other in pairs if abs(one - other) > HALF)
    crossed_half = sum(1 for one, other in pairs if abs((one ^ HALF) - (other ^ HALF)) > HALF)
    if crossed_zero != crossed_half:
        return SIGNED if crossed_zero > crossed_half else UNSIGNED
    near_top = [one for one, _ in pairs if one >= 0xF0]
    near_middle = [one for one, _ in pairs if 0x70 <= one < 0x90]
    return SIGNED if width > 1 and len(near_top) > len(near_middle) else UNSIGNED


def _period(data: Data, start: int, end: int, ranks: Ranks) -> int:
    """Channels that are nearly alike show only in how neighbours differ by turns."""
    bits = phase_roughness(data, start, end, ranks, PROBES // 2)
    lean = abs(math.fsum(bits[::2]) - math.fsum(bits[1::2])) / (len(bits) // 2)
    for period in (2, 4, 6, 8) if lean > STEREO_MARGIN else (1, 2, 3, 4, 6, 8):
        phases = [bits[first::period] for first in range(period)]
        if all(max(each) - min(each) < PHASE_MARGIN for each in phases):
            return period
    return 1


def with_row(data: Data, claim: Claim) -> list[Claim]:
    """The series as a grid, as it is, or both. Padding may make a row of bytes any length."""
    start, end, (ranks, channels, _) = claim
    longest = min(LONGEST_ROW, (end - start) // ranks.width // FEWEST_ROWS)
    if not (rows := range(8 * channels, longest, 1 if ranks.width == 1 else channels)):
        return [claim]
    rough = roughness(data, start, end, ranks, rows, FEW_PROBES)
    finalists = [
        rows[n] for n in heapq.nsmallest(ROW_FINALISTS, range(len(rows)), rough.__getitem__)
    ]
    bits, row = min(
        zip(roughness(data, start, end, ranks, finalists, 2 * PROBES), finalists, strict=True)
    )
    near, far = roughness(data, start, end, ranks, [2 * channels, 3 * channels], 2 * PROBES)
    if bits >= far:
        return [claim]
    # Slanting lines can make a sample's diagonal neighbour the likest.
    close = [row + step * channels for step in (0, -1, 1, -2, 2)]
    seams = [seam(data, start, end, ranks, each, channels, FEW_PROBES) for each in close]
    if max(seams) > seams[0] + SEAM_MARGIN:
        row = close[seams.index(max(seams))]
    # Where noise outweighs the detail, rows further up are about as like as the next.
    parts = [row // count for count in range(MOST_MULTIPLE, 0, -1) if row % count == 0]
    parts = [part for part in parts if part in rows or part == row]
    rough = roughness(data, start, end, ranks, parts, 2 * PROBES)
    row = next(
        part for part, each in zip(parts, rough, strict=True) if each < rough[-1] + ROW_MARGIN
    )
    grid = claim._replace(array=Array(ranks, channels, row))
    (straight,) = roughness(data, start, end, ranks, [channels], 2 * PROBES, slope=channels)
    return [grid] if bits < min(near, straight) else [grid, claim]
