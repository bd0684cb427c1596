"""Divides a block into segments: copies, noise, and kinds of data for the model."""

from collections.abc import Sequence
from typing import NamedTuple

from skipcts.engines._segments import COPY_TYPE, RAW_TYPE
from skipcts.engines.recipe import Data, Segment
from skipcts.planning._survey import find_repeats
from skipcts.planning.regions import CHUNK, Label, find_regions
from skipcts.planning.spans import Span, without

FarCopy = tuple[int, int, int, int]  # type, start, end, distance


class Layout(NamedTuple):
    segments: list[Segment]
    kinds: dict[Label, list[Span]]  # where each lies, in the order of their numbers


def lay_out(
    data: Data, primed: int, far: Sequence[FarCopy], shortest_copy: int, one_kind: bool = False
) -> Layout:
    """The block follows the first `primed` bytes of `data`, which belong to kind 0."""
    holes = [(start + primed, end + primed) for _, start, end, _ in far]
    segments = [(type, end + primed, distance) for type, _, end, distance in far]
    repeats, echoes = find_repeats(data, shortest_copy, CHUNK)
    holes.insert(0, (0, primed))
    repeats = [copy for copy in without(repeats, holes) if copy[1] - copy[0] >= shortest_copy]
    segments += [(COPY_TYPE, end, distance) for _, end, distance in repeats]
    holes = sorted(holes + [(start, end) for start, end, _ in repeats])

    kinds: dict[Label, list[Span]] = {}
    for start, end, label in without(find_regions(data, echoes), holes):
        if label:
            label = next(iter(kinds), label) if one_kind else label
            kinds.setdefault(label, []).append((start, end))
        segments.append((list(kinds).index(label) if label else RAW_TYPE, end, 0))
    if primed and kinds:
        next(iter(kinds.values())).insert(0, (0, primed))
    return Layout(sorted(segments, key=lambda segment: segment[1]), kinds)
