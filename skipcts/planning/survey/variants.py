"""The ways to filter an array's samples: as they are, as whole numbers, divided, or differenced."""

import math
import struct
from collections.abc import Iterator
from typing import Literal, NamedTuple

from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.transforms.filters import FLOATING, SIGNED, Ranks

PROBES = 200
SHORTEST_RUN, DISTINCT_SHARE = 4, 0.9
MOST_PLACES, DECIMAL_SHARE = 9, 0.95
SCREENED = 8  # floats, half of which must be decimals before all are tried


class Decimals(NamedTuple):
    places: int
    wholes: list[int]


def probes(data: Data, start: int, end: int, width: int, count: int) -> list[bytes]:
    """About `count` samples, evenly spaced."""
    step = max((end - start) // width // count, 1) | 1
    return [bytes(data[at : at + width]) for at in range(start, end - width + 1, step * width)]


def has_repeats(data: Data, claim: Claim) -> bool:
    """Whether short runs of samples recur, which contexts predict and curves do not."""
    start, end, array = claim
    runs = probes(data, start, end, max(array.ranks.width, SHORTEST_RUN), PROBES)
    return len(set(runs)) < DISTINCT_SHARE * len(runs)


def floats_in(samples: list[bytes], ranks: Ranks) -> list[float]:
    """The finite ones."""
    values = _layout(ranks).iter_unpack(b"".join(samples))
    return [value for (value,) in values if math.isfinite(value)]


def _layout(ranks: Ranks) -> struct.Struct:
    return struct.Struct((">" if ranks.big_endian else "<") + ("d" if ranks.width == 8 else "f"))


def variants_of(data: Data, claim: Claim) -> Iterator[Array]:
    """The likeliest comes first."""
    start, end, array = claim
    ranks = array.ranks
    samples = probes(data, start, end, ranks.width, PROBES)
    if ranks.form != FLOATING:
        order: Literal["big", "little"] = "big" if ranks.big_endian else "little"
        numbers = [int.from_bytes(each, order, signed=ranks.form == SIGNED) for each in samples]
        yield from _of_wholes(array, numbers)
        return
    if decimals := decimals_of(samples, ranks):
        whole = array._replace(ranks=ranks._replace(decimals=decimals.places + 1))
        yield from _of_wholes(whole, decimals.wholes)
    yield array


def _of_wholes(array: Array, numbers: list[int]) -> Iterator[Array]:
    ranks = array.ranks
    divisor = min(math.gcd(*(number - numbers[0] for number in numbers)) or 1, 2**63)
    yield array._replace(ranks=ranks._replace(divisor=divisor))
    if ranks.width >= 4:
        yield array._replace(ranks=ranks._replace(divisor=divisor, lag=array.channels))
    if divisor > 1:
        yield array


def decimals_of(samples: list[bytes], ranks: Ranks) -> Decimals | None:
    """The decimal places that nearly all the floats have, and their digits."""
    layout, values = _layout(ranks), floats_in(samples, ranks)
    largest = 2**21 if ranks.width == 4 else 2**48

    def exact(values: list[float], scale: int) -> list[int]:
        wholes = ((round(v * scale), v) for v in values if abs(v) * scale < largest)
        return [n for n, value in wholes if layout.pack(n / scale) == layout.pack(value)]

    screened = values[:: len(values) // SCREENED + 1]
    for places in range(MOST_PLACES + 1):
        if 2 * len(exact(screened, 10**places)) > len(screened):
            wholes = exact(values, 10**places)
            if len(wholes) > DECIMAL_SHARE * len(values):
                return Decimals(places, wholes)
    return None
