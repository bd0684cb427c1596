"""Divides a block into segments: copies, noise, and kinds of data for the model."""

from collections.abc import Sequence
from typing import NamedTuple

from skipcts.engines._segments import COPY_TYPE, RAW_TYPE
from skipcts.engines.filters import Segment
from skipcts.engines.recipe import Data
from skipcts.planning._survey import find_repeats
from skipcts.planning.arrays import find_arrays
from skipcts.planning.headers import Claim
from skipcts.planning.levels import Level
from skipcts.planning.regions import CHUNK, Label, Region, find_regions
from skipcts.planning.spans import Span, total, without

FarCopy = tuple[int, int, int, int]  # type, start, end, distance

SHORTEST_ARRAY_COPY = 2048
SMALLEST_KIND = 160  # bytes. A recipe for fewer would cost more than it saved
SMALLEST_PRIMED_KIND = 64  # between copies. Fewer bytes are not worth the time of priming
EDGE = 4096


class Layout(NamedTuple):
    segments: list[Segment]
    kinds: dict[Label, list[Span]]  # where each lies, in the order of their numbers


def lay_out(
    data: Data,
    primed: int,
    far: Sequence[FarCopy],
    shortest_copy: int,
    most_copies: int,
    level: Level | None = None,
) -> Layout:
    """The block follows the first `primed` bytes of `data`, which belong to kind 0.

    Without a `level` to search for arrays with, there is only one kind.
    """
    holes = [(0, primed)] + [(start + primed, end + primed) for _, start, end, _ in far]
    segments = [(type, end + primed, distance) for type, _, end, distance in far]
    repeats, echoes = find_repeats(data, shortest_copy, most_copies, CHUNK)
    regions = find_regions(data, echoes)
    claims = []
    if level:
        claims = find_arrays(data, _binary_runs(regions, primed), level)
        regions = _with_claims(regions, claims)
    # Within an array a short copy costs the curves more than it saves.
    claimed = [claim[:2] for claim in claims]
    short = [copy for copy in repeats if copy[1] - copy[0] < SHORTEST_ARRAY_COPY]
    long = [copy for copy in repeats if copy[1] - copy[0] >= SHORTEST_ARRAY_COPY]
    pieces = without(sorted([*without(short, claimed), *long]), holes)
    repeats = [copy for copy in pieces if copy[1] - copy[0] >= shortest_copy]
    segments += [(COPY_TYPE, end, distance) for _, end, distance in repeats]
    holes = sorted(holes + [(start, end) for start, end, _ in repeats])

    spans: dict[Label | None, list[Span]] = {None: []}
    for start, end, region in without(((*each[:2], each) for each in regions), holes):
        label = region.label
        if label and level is None:
            label = Label(text=False)
        elif label and label.array:  # a segment starts with a whole sample of its first channel
            aligned = min(start + (region.start - start) % label.array.frame, end)
            spans[None].append((start, aligned))
            start = aligned
        spans.setdefault(label, []).append((start, end))
    return _numbered(segments, spans, primed)


def _numbered(
    segments: list[Segment], spans: dict[Label | None, list[Span]], primed: int
) -> Layout:
    kinds: dict[Label, list[Span]] = {}
    largest = max((total(each) for label, each in spans.items() if label), default=0)
    least = min(SMALLEST_KIND, largest)
    if primed and segments:
        least = max(least, SMALLEST_PRIMED_KIND)
    for label, found in spans.items():
        found, type = [(start, end) for start, end in found if start < end], RAW_TYPE
        if label and found and total(found) >= least:
            type, kinds[label] = len(kinds), found
        segments += [(type, end, 0) for _, end in found]
    if primed and kinds:
        next(iter(kinds.values())).insert(0, (0, primed))
    return Layout(sorted(segments, key=lambda segment: segment[1]), kinds)


def _binary_runs(regions: list[Region], primed: int) -> list[Span]:
    """Where there is neither text, code nor noise."""
    runs: list[Span] = []
    for start, end, label in regions:
        if label and not label.text and label.code is None and end > primed:
            joins = runs and runs[-1][1] == start
            runs.append((runs.pop()[0] if joins else max(start, primed), end))
    return runs


def _with_claims(regions: list[Region], claims: list[Claim]) -> list[Region]:
    """What is left beside an array, such as its header, was labelled by the array's looks."""
    edges = {edge for claim in claims for edge in claim[:2]}
    rest = [
        Region(
            start, end, Label(text=False) if {start, end} & edges and end - start < EDGE else label
        )
        for start, end, label in without(regions, [claim[:2] for claim in claims])
    ]
    arrays = [Region(start, end, Label(text=False, array=array)) for start, end, array in claims]
    return sorted(rest + arrays, key=lambda region: region.start)
