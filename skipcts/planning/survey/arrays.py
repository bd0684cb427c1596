"""Finds the arrays of numbers in a block: by their headers or their smoothness, then by trial."""

import math
import struct
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.planning.spans import Span, at_least, without
from skipcts.planning.survey._samples import roughness
from skipcts.planning.survey._survey import histogram
from skipcts.planning.survey.headers import SHORTEST_ARRAY, hinted_arrays
from skipcts.transforms.filters import FLOATING, SIGNED, UNSIGNED, Ranks
from skipcts.units import KIB

# Returns the size that an engine makes of a sample, read as this array or as plain bytes.
Judge = Callable[[bytes, Array | None], int]

MOST_ARRAYS = 16  # different ones in a block
MOST_TRIALS = 64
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


class Guess(NamedTuple):
    """Where little-endian samples would start, and how they would be laid out."""

    bits_per_byte: float  # roughly
    start: int
    width: int
    channels: int


def find_arrays(
    data: Data,
    unexplained: list[Span],
    shortest_guess: int,
    most: int,
    judge: Judge,
    known: Sequence[Claim] = (),
) -> list[Claim]:
    """In order, and of `most` different sorts at most.

    Headers are sought everywhere, and arrays without one in `unexplained`.
    """
    claims: list[Claim] = []
    trials = 0

    def consider(start: int, end: int, arrays: list[Array]) -> None:
        nonlocal trials
        if trials == MOST_TRIALS or end - start < SHORTEST_ARRAY:
            return
        trials += 1
        array = _confirmed(data, start, end, arrays, judge)
        if array and len({array, *(claim.array for claim in claims)}) <= min(most, MOST_ARRAYS):
            claims.append(Claim(start, end, array))

    for start, end, array in sorted([*known, *hinted_arrays(data)]):
        if not claims or claims[-1].end <= start:
            consider(start, end, [array])
    for start, end in at_least(shortest_guess, without(unexplained, claims)):
        guess = _smoothest(data, start, end) if trials < MOST_TRIALS else None
        if guess and (arrays := _arrays_like(guess, data, end)):
            consider(guess.start, end, arrays)
    return sorted(claims)


def _smoothest(data: Data, start: int, end: int) -> Guess | None:
    guesses = []
    for width in (1, 2, 4, 8):
        if end - start <= 2 * width * FAR_LAG:
            continue
        for first in range(start, start + width):
            *near, far = roughness(data, first, end, width, [1, 2, 3, 4, FAR_LAG])
            bits = min(near)
            channels = next(lag for lag, each in enumerate(near, 1) if each <= bits + 0.2)
            if bits + SMOOTH_BITS < far:
                guesses.append(Guess((bits + 2) / width, first, width, channels))
    if not guesses or min(guesses).bits_per_byte > _entropy(data, start, end) + ENTROPY_MARGIN:
        return None
    return min(guesses)


def _arrays_like(guess: Guess, data: Data, end: int) -> list[Array]:
    """What the samples might be: a series, and perhaps a grid. None if most of them are zeros."""
    _, start, width, channels = guess
    samples = _probes(data, start, end, width)
    if 2 * samples.count(bytes(width)) > len(samples):
        return []
    series = Array(Ranks(width, _form_of(samples)), channels)
    rows = range(8 * channels, min(LONGEST_ROW, (end - start) // width // 8), channels)
    if rows:
        bits, row = min(zip(roughness(data, start, end, width, rows), rows, strict=True))
        (along_the_row,) = roughness(data, start, end, width, [3 * channels])
        if bits < along_the_row:
            return [series, series._replace(row=row)]
    return [series]


def _form_of(samples: list[bytes]) -> int:
    """By their highest bytes: floats have exponents near the bias, and negatives are near FF."""
    tops = [sample[-1] for sample in samples if any(sample)]
    usual_exponents = [top for top in tops if 0x30 <= top & 0x7F < 0x50]
    if len(samples[0]) >= 4 and len(usual_exponents) > 0.9 * len(tops):
        return FLOATING
    near_top = [top for top in tops if top >= 0xF0]
    near_middle = [top for top in tops if 0x70 <= top < 0x90]
    return SIGNED if len(near_top) > len(near_middle) else UNSIGNED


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
    layout = struct.Struct((">" if ranks.big_endian else "<") + ("d" if ranks.width == 8 else "f"))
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


def _confirmed(data: Data, start: int, end: int, arrays: list[Array], judge: Judge) -> Array | None:
    """The best way to read the range as numbers, if that beats reading it as bytes."""
    sample = _trial_sample(data, start, end, arrays)
    variants = [each for array in arrays for each in _variants(data, start, end, array)]
    size, best = min((judge(sample, each), each) for each in variants)
    return best if size < NEEDED_GAIN * judge(sample, None) else None


def _trial_sample(data: Data, start: int, end: int, arrays: list[Array]) -> bytes:
    """Whole frames from the middles of a few equal parts, with several rows from each."""
    size, frame = end - start, arrays[0].frame
    row = max(array.row for array in arrays) * arrays[0].ranks.width
    length = min(max(size // 128, 3 * KIB, 4 * row), 24 * KIB) // frame * frame
    budget = min(max(size // TRIAL_SHARE, SMALLEST_TRIAL), size)
    count = min(TRIAL_PLACES, budget // length) or 1
    step = size // count // frame * frame
    first = start + max(step - length, 0) // 2 // frame * frame
    starts = [first + step * place for place in range(count)]
    return b"".join(data[each : min(each + length, end)] for each in starts)
