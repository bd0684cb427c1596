"""Divides a block into regions of text, binary data, records and noise."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from skipcts.engines.filters import X86, Arm64
from skipcts.planning import looks
from skipcts.planning._codes import histogram
from skipcts.planning._survey import Lags, best_cut, pair_excess
from skipcts.planning.headers import Array
from skipcts.units import KIB

MAX_KINDS = 8
CHUNK = 16 * KIB
# Kinds share nothing that they learn, so a rare one is better off as part of another.
LEAST_KIND = 3 * CHUNK
SAMPLES_IN_CHUNK = 255
# The share of samples that a stride must explain to start a region, and to continue one.
CLEAR_STRIDE = 0.16
FADING_STRIDE = 0.06
# Text has almost none of these bytes. Zeros are left out because tar pads with them.
NOT_TEXT = [*range(1, 8), *range(14, 27), *range(28, 32), *range(0xF8, 0x100)]
MOST_NOT_TEXT = 0.015
BASE_SHARE = 0.06  # of each of A, C, G and T
# Noise has no more recurring pairs than this multiple of chance, and no more repeated bytes.
NOISE_PAIRS = 1.1
NOISE_ECHOES = 64
NOISE_SPREAD = 1400  # over a length, four standard deviations of that multiple
SHORTEST_NOISE = 3 * KIB


class Label(NamedTuple):
    text: bool
    stride: int = 0  # of its records
    code: X86 | Arm64 | None = None
    table: tuple[int, int] | None = None  # its separator, and their count in a line
    bases: bool = False  # it is mostly DNA
    array: Array | None = None


class Region(NamedTuple):
    start: int
    end: int
    label: Label | None  # None for noise


def find_regions(data: bytes | bytearray, echoes: list[int]) -> list[Region]:
    """`echoes` counts each chunk's bytes that recur elsewhere."""
    bounds = [*range(0, max(len(data) - CHUNK // 2, 1), CHUNK), len(data)]
    labels: list[Label | None] = []
    programs = looks.Programs(data)
    for number, (start, end) in enumerate(pairwise(bounds)):
        previous = labels[-1] if labels else None
        labels.append(_label(data, start, end, previous, echoes[number], programs))
    regions, start = [], 0
    for label, chunks in groupby(_merge_rare(labels)):
        end = start + len(list(chunks))
        regions.append(Region(bounds[start], bounds[end], label))
        start = end
    return _sharpen(data, regions)


def _label(
    data: bytes | bytearray,
    start: int,
    end: int,
    previous: Label | None,
    echoes: int,
    programs: looks.Programs,
) -> Label | None:
    lags = Lags()
    lags.sample(data, start, end, SAMPLES_IN_CHUNK)
    stride = lags.best()
    strength = lags.strength(stride)
    chance = max(NOISE_PAIRS, 1 + NOISE_SPREAD / (end - start))
    flat = end - start >= SHORTEST_NOISE and pair_excess(data, start, end) < chance
    if flat and echoes < NOISE_ECHOES and strength < FADING_STRIDE:
        return None
    counts = histogram(memoryview(data)[start:end])
    nonzero = end - start - counts[0]
    if previous and nonzero < CHUNK // 16:
        return previous
    text = sum(counts[byte] for byte in NOT_TEXT) <= MOST_NOT_TEXT * nonzero and (
        2 * nonzero > end - start
    )
    if text:  # lines of equal length are the business of patterns, not a kind of their own
        bases = min(counts[byte] + counts[byte + 32] for byte in b"ACGT") > BASE_SHARE * nonzero
        return Label(
            True, table=None if bases else looks.table_shape(data, start, end), bases=bases
        )
    if (code := looks.machine_code(data, start, end, programs)) is not None:
        return Label(False, code=code)
    if previous and lags.strength(previous.stride) > max(FADING_STRIDE, strength / 2):
        return previous
    return Label(False, stride if strength > CLEAR_STRIDE else 0)


def _merge_rare(labels: list[Label | None]) -> list[Label | None]:
    """A rare label loses its details, and if it is still rare it joins the commonest."""

    def common(limit: int) -> list[Label]:
        counts = Counter(filter(None, labels)).most_common(limit)
        return [label for label, n in counts if n * CHUNK >= LEAST_KIND or label == counts[0][0]]

    kept = common(MAX_KINDS - 2)
    labels = [label and (label if label in kept else Label(label.text)) for label in labels]
    kept = common(MAX_KINDS)
    return [label and (label if label in kept else kept[0]) for label in labels]


def _sharpen(data: bytes | bytearray, regions: list[Region]) -> list[Region]:
    """Move each boundary from the edge of a chunk to where the bytes change."""
    view = memoryview(data)
    for number in range(1, len(regions)):
        left, right = regions[number - 1 : number + 1]
        low = max(left.end - CHUNK, (left.start + left.end + 1) // 2)
        high = min(left.end + CHUNK, (right.start + right.end) // 2)
        before = histogram(view[max(left.start, low - CHUNK) : low])
        after = histogram(view[high : min(right.end, high + CHUNK)])
        cut = best_cut(data, low, high, before, after)
        regions[number - 1 : number + 1] = left._replace(end=cut), right._replace(start=cut)
    return regions
