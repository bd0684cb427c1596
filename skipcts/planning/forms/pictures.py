"""Finds pictures whose channels lie in planes of their own, or whose rows are padded."""

from collections.abc import Iterator
from typing import NamedTuple

from skipcts.planning.labels import Claim
from skipcts.planning.spans import Span
from skipcts.planning.survey._samples import roughness
from skipcts.transforms.forms import SHORTEST_ROW
from skipcts.units import KIB

FEWEST_ROWS = 16
MARGIN = 16 * KIB  # that a header and a trailer may take of the file
LIKENESS = 0.25  # bits a sample, that another plane's slope must save
PROBES = 512
PROBED_ROWS = 32


class Planes(NamedTuple):
    start: int
    channels: int
    size: int  # of each, in bytes
    row: int


def planes_of(data: bytes, claim: Claim, file: Span) -> Planes | None:
    """Planes of one picture have their edges in the same places.

    The claim may lack a few rows of the file, and its row may be off by a sample or two.
    """
    start, end, (ranks, channels, row) = claim
    if channels > 1 or row < SHORTEST_ROW // 4 or 2 * (end - start) < file.end - file.start:
        return None
    offered = [
        planes
        for each in (row, row - 1, row + 1, row - 2, row + 2)
        for planes in _fitting(claim, file, each)
    ]
    if not offered:
        return None
    lags = [planes.size // ranks.width for planes in offered]
    bits = roughness(data, start, end, ranks, lags, PROBES, slope=1)
    (alone,) = roughness(data, start, end, ranks, [1], PROBES)
    return offered[bits.index(min(bits))] if min(bits) < alone - LIKENESS else None


def _fitting(claim: Claim, file: Span, row: int) -> Iterator[Planes]:
    """The ways to fill nearly all the file with three or four planes."""
    width = claim.array.ranks.width
    rows, spare = (file.end - file.start) // width // row, MARGIN // (row * width) + 1
    for count in (3, 4):
        for height in range(max((rows - spare) // count, FEWEST_ROWS), rows // count + 1):
            size = height * row * width
            excess = max(claim.start + count * size - file.end, 0)
            first = claim.start - excess - -excess % width
            if first >= file.start:
                yield Planes(first, count, size, row)


def padded_rows(data: bytes, claim: Claim) -> range | None:
    """The start of each row, if they end in zeros that put the channels out of step."""
    start, end, (ranks, channels, row) = claim
    pad = row % channels
    if not pad or ranks.width > 1 or row - pad < SHORTEST_ROW or end - start < FEWEST_ROWS * row:
        return None
    starts, used = range(start + row, end - 2 * row, row), 0
    for first in starts[:: len(starts) // PROBED_ROWS + 1]:
        used |= int.from_bytes(data[first : first + row + pad])
    place = used.to_bytes(row + pad).find(bytes(pad))
    if place < 0:
        return None
    return range(start + (place + pad) % row, end - row + 1, row)
