"""Finds the arrays of numbers in a block: by their headers or their smoothness, then by trial."""

import math
import struct
from collections.abc import Iterator, Sequence

from skipcts.engines.filters import FLOATING, SIGNED, UNSIGNED, Ranks
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.plan import Kind, Plan
from skipcts.planning import curves, fitting
from skipcts.planning._codes import histogram
from skipcts.planning._samples import roughness
from skipcts.planning.headers import SHORTEST_ARRAY, Array, Claim, hinted_arrays
from skipcts.planning.levels import LEVELS, Level
from skipcts.planning.regions import Label
from skipcts.planning.spans import Span, without
from skipcts.planning.trials import coded_size
from skipcts.units import KIB

MOST_ARRAYS = 16  # different ones in a block
MOST_TRIALS = 64
TRIAL_LEVEL = LEVELS[4]
TRIAL_PLACES = 4
TRIAL_SHARE, SMALLEST_TRIAL = 4, 24 * KIB  # a trial codes at most one part in this many
# An array must be this much smaller in its trial, since contexts gain more from a longer input.
NEEDED_GAIN = 0.97
# Samples are smooth if near ones differ by this many bits fewer than far ones.
SMOOTH_BITS = 1.0
# If they are rougher than their bytes are varied, a trial is not worth its time.
ENTROPY_MARGIN = 0.3
FAR_LAG = 840  # a multiple of every count of channels
LONGEST_ROW = 16 * KIB
PROBES = 200


def find_arrays(data: Data, unexplained: Sequence[Span], level: Level) -> list[Claim]:
    """In order. Headers are sought everywhere, and arrays without one in `unexplained`."""
    claims: list[Claim] = []
    trials, trial_level = 0, TRIAL_LEVEL._replace(room=level.room)

    def consider(start: int, end: int, arrays: list[Array]) -> None:
        nonlocal trials
        if trials < MOST_TRIALS and end - start >= SHORTEST_ARRAY:
            trials, array = trials + 1, _confirmed(data, start, end, arrays, trial_level)
            if array and len({array, *(claim[2] for claim in claims)}) <= MOST_ARRAYS:
                claims.append((start, end, array))

    for start, end, array in hinted_arrays(data):
        if not claims or claims[-1][1] <= start:
            consider(start, end, [array])
    holes = [claim[:2] for claim in claims]
    for start, end, _ in without(((*span, None) for span in unexplained), holes):
        if trials == MOST_TRIALS:
            break
        if end - start >= level.shortest_guess() and (guess := _guessed(data, start, end)):
            consider(guess[0], end, guess[1])
    return sorted(claims)


def _guessed(data: Data, start: int, end: int) -> tuple[int, list[Array]] | None:
    """Where little-endian samples would start, and what they might be."""
    options = []
    for width in (1, 2, 4, 8):
        for first in range(start, start + width if end - start > 2 * width * FAR_LAG else 0):
            *near, far = roughness(data, first, end, width, [1, 2, 3, 4, FAR_LAG])
            bits = min(near)
            channels = 1 + next(lag for lag, each in enumerate(near) if each <= bits + 0.2)
            if bits + SMOOTH_BITS < far:
                options.append(((bits + 2) / width, first, width, channels))
    if not options or min(options)[0] > _entropy(data, start, end) + ENTROPY_MARGIN:
        return None
    _, first, width, channels = min(options)
    samples = _probes(data, first, end, width)
    if 2 * samples.count(bytes(width)) > len(samples):
        return None
    tops = [sample[-1] for sample in samples if any(sample)]
    floats = width >= 4 and sum(0x30 <= top & 0x7F < 0x50 for top in tops) > 0.9 * len(tops)
    signed = sum(top >= 0xF0 for top in tops) > sum(0x70 <= top < 0x90 for top in tops)
    array = Array(Ranks(width, FLOATING if floats else SIGNED if signed else UNSIGNED), channels)
    rows = range(8 * channels, min(LONGEST_ROW, (end - first) // width // 8), channels)
    if rows:
        bits, row = min(zip(roughness(data, first, end, width, rows), rows, strict=True))
        if bits < roughness(data, first, end, width, [3 * channels])[0]:
            return first, [array, array._replace(row=row)]
    return first, [array]


def _entropy(data: Data, start: int, end: int) -> float:
    """Bits a byte without any context. Whole numbers make it the same on every machine."""
    counts, size = histogram(memoryview(data)[start:end]), end - start
    return sum(n * ((size**16 // n**16).bit_length() - 1) for n in counts if n) / 16 / size


def _probes(data: Data, start: int, end: int, width: int) -> list[bytes]:
    step = max((end - start) // width // PROBES, 1) | 1
    return [bytes(data[at : at + width]) for at in range(start, end - width + 1, step * width)]


def _variants(data: Data, start: int, end: int, array: Array) -> Iterator[Array]:
    """The array as it is or as whole numbers, with any common divisor, and as differences."""
    ranks = array.ranks
    samples = _probes(data, start, end, ranks.width)
    if ranks.form == FLOATING:
        yield array
        decimals, numbers = _decimals(samples, ranks)
        if not decimals:
            return
        ranks = ranks._replace(decimals=decimals)
    else:
        signed = ranks.form == SIGNED
        numbers = [
            int.from_bytes(sample, "big" if ranks.big_endian else "little", signed=signed)
            for sample in samples
        ]
    divisor = min(math.gcd(*(number - numbers[0] for number in numbers)) or 1, 2**63)
    for each in dict.fromkeys([divisor, 1]):
        yield array._replace(ranks=ranks._replace(divisor=each))
    if ranks.width >= 4:
        yield array._replace(ranks=ranks._replace(divisor=divisor, lag=array.channels))


def _decimals(samples: list[bytes], ranks: Ranks) -> tuple[int, list[int]]:
    """One more than the decimal places that nearly all the floats have, or 0; and their digits."""
    layout = struct.Struct((">" if ranks.big_endian else "<") + "fd"[ranks.width == 8])
    values = [(layout.unpack(sample)[0], sample) for sample in samples]
    values = [(value, sample) for value, sample in values if math.isfinite(value)]
    largest = 2**21 if ranks.width == 4 else 2**48
    for places in range(10):
        scale = 10**places
        wholes = [(round(v * scale), sample) for v, sample in values if abs(v) * scale < largest]
        exact = [whole for whole, sample in wholes if layout.pack(whole / scale) == sample]
        if len(exact) > 0.95 * len(values) > 0:
            return places + 1, exact
    return 0, []


def _confirmed(data: Data, start: int, end: int, arrays: list[Array], level: Level) -> Array | None:
    """The best way to read the range as numbers, if that beats reading it as bytes."""
    frame = arrays[0].frame
    row = max(array.row for array in arrays) * arrays[0].ranks.width
    length = min(max((end - start) // 128, 3 * KIB, 4 * row), 24 * KIB) // frame * frame
    budget = min(max((end - start) // TRIAL_SHARE, SMALLEST_TRIAL), end - start)
    count = min(TRIAL_PLACES, budget // length) or 1
    step = (end - start) // count // frame * frame
    starts = [
        start + step * place + max(step - length, 0) // 2 // frame * frame for place in range(count)
    ]
    sample = b"".join(data[first : min(first + length, end)] for first in starts)
    whole = [(0, len(sample))]

    def size(kind: Kind) -> int:
        return coded_size(Plan(level.design(), (kind,)), sample, level.room)

    variants = [each for array in arrays for each in _variants(data, start, end, array)]
    best, array = min((size(curves.fit(sample, whole, each, level)), each) for each in variants)
    plain = size(fitting.fit_kind(sample, whole, Label(text=False), level))
    return array if best < NEEDED_GAIN * plain else None
