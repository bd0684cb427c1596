"""Divides a block into regions of text, binary data, records and noise."""

from collections import Counter
from copy import copy
from itertools import groupby, pairwise
from typing import NamedTuple

from skipcts.format.segments import Data
from skipcts.planning.labels import Label
from skipcts.planning.spans import Span
from skipcts.planning.survey import looks
from skipcts.planning.survey._survey import Lags, best_cut, histogram, pair_excess
from skipcts.planning.survey.programs import Programs, machine_code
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
BASES, BASE_SHARE = (b"Aa", b"Cc", b"Gg", b"Tt"), 0.06  # DNA has at least this share of each
# Noise has no more recurring pairs than this multiple of chance, and no more repeated bytes.
NOISE_PAIRS = 1.1
NOISE_ECHOES = 64
NOISE_SPREAD = 1400  # over a length, four standard deviations of that multiple
SHORTEST_NOISE = 3 * KIB
RECORD_PROBES = 3
WORD_PROBE, LONGEST_WORD = KIB, 128
PROSE = Label(text=True)
FEWEST_TURNS, STEADY_CHUNKS = 6, 4  # between two labels, and chunks for each turn


class Region(NamedTuple):
    start: int
    end: int
    label: Label | None  # None for noise


def find_regions(data: Data, echoes: list[int], leap: int = 1) -> list[Region]:
    """`echoes` counts each chunk's bytes that recur elsewhere.

    If the chunk that is `leap` further on has the same label, those between are not looked at.
    """
    bounds = [*range(0, max(len(data) - CHUNK // 2, 1), CHUNK), len(data)]
    labels: list[Label | None] = []

    def label_of(number: int, programs: Programs) -> Label | None:
        previous = labels[-1] if labels else None
        return _label(data, bounds[number], bounds[number + 1], previous, echoes[number], programs)

    count, programs = len(bounds) - 1, Programs(data)
    while len(labels) < count:
        numbers, ahead = range(len(labels), min(len(labels) + leap, count)), copy(programs)
        if labels and numbers[1:] and label_of(numbers[-1], ahead) == labels[-1]:
            labels += labels[-1:] * len(numbers)
            programs = ahead
            continue
        for number in numbers:
            labels.append(label_of(number, programs))
    regions, start = [], 0
    for label, chunks in groupby(_merge_rare(_merge_flickering(labels))):
        end = start + len(list(chunks))
        regions.append(Region(bounds[start], bounds[end], label))
        start = end
    return _sharpen(data, regions)


def _label(
    data: Data,
    start: int,
    end: int,
    previous: Label | None,
    echoes: int,
    programs: Programs,
) -> Label | None:
    counts = histogram(memoryview(data)[start:end])
    nonzero = end - start - counts[0]
    if previous and nonzero < CHUNK // 16:
        return previous
    if _is_text(counts):
        # Lines of equal length are the business of patterns, not a kind of their own.
        rarest_base = min(counts[upper] + counts[lower] for upper, lower in BASES)
        if rarest_base > BASE_SHARE * nonzero:
            return Label(text=True, bases=True)
        return Label(text=True, table=looks.line_shape(data, start, end))
    lags = Lags()
    lags.sample(data, start, end, SAMPLES_IN_CHUNK)
    stride = lags.best()
    strength = lags.strength(stride)
    if echoes < NOISE_ECHOES and strength < FADING_STRIDE and _is_flat(data, start, end, counts):
        return None
    code = machine_code(data, start, end, programs, previous.code if previous else None)
    if code is not None:
        return Label(text=False, code=code)
    if previous and lags.strength(previous.stride) > max(FADING_STRIDE, strength / 2):
        return previous
    return Label(text=False, stride=stride if strength > CLEAR_STRIDE else 0)


def is_records(data: Data) -> bool:
    """Whether it is a table or records in text, at a few places. The lines of a log are neither."""
    for place in range(1, 2 * RECORD_PROBES, 2):
        start = len(data) * place // (2 * RECORD_PROBES)
        shape = looks.line_shape(data, start, len(data))
        if (
            not shape
            or shape.separator == looks.LOG
            or not looks_like_text(data[start : start + KIB])
        ):
            return False
    return True


def looks_like_text(sample: Data) -> bool:
    return _is_text(histogram(sample))


def looks_like_words(data: Data, span: Span) -> bool:
    """A dull picture may have only printable bytes too, but it has few spaces or line ends."""
    middle = (span.start + span.end) // 2
    probe = data[middle : min(middle + WORD_PROBE, span.end)]
    breaks = probe.count(b" ") + probe.count(b"\n")
    return LONGEST_WORD * breaks > len(probe) and looks_like_text(probe)


def _is_text(counts: list[int]) -> bool:
    size, unlike_text = sum(counts), sum(map(counts.__getitem__, NOT_TEXT))
    return unlike_text <= MOST_NOT_TEXT * (size - counts[0]) and size > 2 * counts[0]


def _is_flat(data: Data, start: int, end: int, counts: list[int]) -> bool:
    size = end - start
    if size < SHORTEST_NOISE or max(counts) > size // 16:  # which spares most data the test below
        return False
    return pair_excess(data, start, end) < max(NOISE_PAIRS, 1 + NOISE_SPREAD / size)


def _merge_flickering(labels: list[Label | None]) -> list[Label | None]:
    """Text that is records in some chunks and prose in the next is one document."""
    counts, changes = Counter(labels), Counter(map(frozenset, pairwise(labels)))
    for label in [each for each in counts if each and each.table]:
        rarer, commoner = sorted((label, PROSE), key=counts.__getitem__)
        turns = changes[frozenset((label, PROSE))]
        if turns >= FEWEST_TURNS and counts[rarer] < STEADY_CHUNKS * turns:
            labels = [commoner if each == rarer else each for each in labels]
    return labels


def _merge_rare(labels: list[Label | None]) -> list[Label | None]:
    """A rare label loses its details, and if it is still rare it joins the commonest."""
    kept = _commonest(labels, MAX_KINDS - 2)
    labels = [each if each is None or each in kept else Label(each.text) for each in labels]
    kept = _commonest(labels, MAX_KINDS)
    return [each if each is None or each in kept else kept[0] for each in labels]


def _commonest(labels: list[Label | None], limit: int) -> list[Label]:
    """The commonest of all, then up to `limit` - 1 more that are not rare."""
    counts = Counter(label for label in labels if label is not None).most_common(limit)
    others = [label for label, chunks in counts[1:] if chunks * CHUNK >= LEAST_KIND]
    return [label for label, _ in counts[:1]] + others


def _sharpen(data: Data, regions: list[Region]) -> list[Region]:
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
