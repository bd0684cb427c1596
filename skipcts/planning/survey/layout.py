"""Divides a block into segments: copies, noise, and kinds of data for the model."""

from collections.abc import Callable

from skipcts.format.segments import COPY, RAW, Range, Segment
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.labels import BINARY, Claim, Label
from skipcts.planning.spans import Copy, Span, at_least, total, without
from skipcts.planning.survey._survey import find_repeats
from skipcts.planning.survey.regions import CHUNK, Region, find_regions, looks_like_words

# Given where nothing else explains the data, returns its arrays in order.
FindArrays = Callable[[list[Span]], list[Claim]]

SHORTEST_ARRAY_COPY = 2048  # within an array a shorter copy costs the curves more than it saves
SMALLEST_KIND = 160  # bytes. A recipe for fewer would cost more than it saved
SMALLEST_PRIMED_KIND = 64  # between copies. Fewer bytes are not worth the time of priming
LONGEST_EDGE = 4096  # of what is left beside an array, such as its header


def lay_out(
    buffer: Buffer,
    shortest_copy: int,
    most_copies: int,
    find_arrays: FindArrays | None = None,
    leap: int = 1,
) -> Layout:
    """Without `find_arrays`, all that is modelled is one kind. `find_regions` explains `leap`."""
    data, primed, outside_copies, _ = buffer
    repeats, echoes = find_repeats(data, shortest_copy, most_copies, CHUNK)
    regions = find_regions(data, echoes, leap)
    if find_arrays is None:
        regions = [each._replace(label=BINARY) if each.label else each for each in regions]
    elif claims := find_arrays(_unexplained(data, regions, primed)):
        regions, repeats = _with_claims(regions, claims), _beside_claims(repeats, claims)
    priming = Span(0, primed)
    repeats = at_least(shortest_copy, without(repeats, [priming, *outside_copies]))
    own_copies = [Segment(start, end, COPY, distance) for start, end, distance in repeats]
    copies = sorted(outside_copies + own_copies)

    raw, labelled = _by_label(regions, [priming, *copies])
    least = min(SMALLEST_KIND, max(map(total, labelled.values()), default=0))
    if primed and copies:
        least = max(least, SMALLEST_PRIMED_KIND)
    segments, kinds = copies, Kinds()
    for label, spans in labelled.items():
        if spans and total(spans) >= least:
            segments += [Segment(start, end, len(kinds)) for start, end in spans]
            kinds[label] = [priming, *spans] if primed and not kinds else spans
        else:
            raw += spans
    segments += [Segment(start, end, RAW) for start, end in raw]
    return Layout(sorted(segments), kinds)


def _by_label(regions: list[Region], holes: list[Range]) -> tuple[list[Span], Kinds]:
    """What the holes leave of the regions: the spans that are raw, and those of each label."""
    raw: list[Span] = []
    labelled: dict[Label, list[Span]] = {}
    origins = iter(regions)
    origin = next(origins)
    for start, end, label in without(regions, holes):
        if label is None:
            raw.append(Span(start, end))
            continue
        spans = labelled.setdefault(label, [])
        if label.array:  # a segment starts with a whole sample of its first channel
            while origin.end <= start:
                origin = next(origins)
            aligned = min(start + (origin.start - start) % label.array.frame, end)
            if start < aligned:
                raw.append(Span(start, aligned))
            start = aligned
        if start < end:
            spans.append(Span(start, end))
    return raw, labelled


def _unexplained(data: bytes, regions: list[Region], primed: int) -> list[Span]:
    """Where there are neither words nor code. A dull picture passes for text, and a loud
    passage for noise, so those count too, unless all is noise.
    """
    runs: list[Span] = []
    for start, end, label in regions:
        if end <= primed or (label and _is_explained(data, Span(start, end), label)):
            continue
        if label is None and len(regions) == 1:
            continue
        if runs and runs[-1].end == start:
            runs[-1] = Span(runs[-1].start, end)
        else:
            runs.append(Span(max(start, primed), end))
    return runs


def _is_explained(data: bytes, span: Span, label: Label) -> bool:
    if label.text:
        return bool(label.table) or label.bases or looks_like_words(data, span)
    return label.code is not None


def _with_claims(regions: list[Region], claims: list[Claim]) -> list[Region]:
    """What is left beside an array was labelled by the array's looks, so it loses its label."""
    edges = {claim.start for claim in claims} | {claim.end for claim in claims}
    found = [Region(start, end, Label(text=False, array=array)) for start, end, array in claims]
    for region in without(regions, claims):
        is_beside = region.start in edges or region.end in edges
        is_short = region.end - region.start < LONGEST_EDGE
        found.append(region._replace(label=BINARY) if is_beside and is_short else region)
    return sorted(found, key=lambda region: region.start)


def _beside_claims(repeats: list[Copy], claims: list[Claim]) -> list[Copy]:
    """The long repeats, and the parts of the short ones that lie outside the arrays."""
    short = (each for each in repeats if each.end - each.start < SHORTEST_ARRAY_COPY)
    return sorted([*without(short, claims), *at_least(SHORTEST_ARRAY_COPY, repeats)])
