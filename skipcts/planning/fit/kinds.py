"""Fits what any engine can use to a kind of data: its strides, its links and its matches."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from skipcts.contexts.kinds import Kind
from skipcts.contexts.sources import COLUMNS, Columns
from skipcts.format.segments import Data
from skipcts.planning import memory
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit._links import Sample
from skipcts.planning.labels import Label, LineShape
from skipcts.planning.spans import Span, total, windows
from skipcts.planning.survey._survey import Lags, long_matches
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.planning.survey.arrays import ArrayFinder, Judge
from skipcts.planning.survey.layout import lay_out
from skipcts.settings.base import Settings
from skipcts.transforms.filters import Filter
from skipcts.units import KIB

SHORTEST_GUESS = 3 * KIB  # of an array without a header
STRIDE_SAMPLES = 4 * KIB
STRIDE_SPAN = 256 * KIB  # that the samples are taken from
FAINT_STRIDE = 0.02
# Links are chosen on one part in this many of a table, within these sizes.
LINK_SHARE, LEAST_LINK_SAMPLE, MOST_LINK_SAMPLE = 16, 32 * KIB, 512 * KIB
LINK_PROBE, LINK_PART = 4 * KIB, 0.55
# The time for each link and each column that is tried: for each column, and for each cell.
LINK_SETUP, LINK_CELL, LINK_READING = 700, 55, 15
# On a small alphabet a short match is mostly chance, and hides the long ones.
LONG_MATCH, LONGEST_MATCH, MATCH_SAMPLE = 12, 16, 256 * KIB


class Outline(NamedTuple):
    kind: Kind  # with all but its patterns
    has_records: bool


def lay_out_by_kind(
    buffer: Buffer,
    settings: Settings,
    allowance: Allowance,
    *,
    kind_memory: int,
    shortest_copy: int,
    judge: Judge,
    leap: int = 1,
    least_guess: int = 0,
) -> Layout:
    most = memory.most_kinds(settings, kind_memory) // 2  # the rest are for other data
    shortest_guess = max(least_guess, SHORTEST_GUESS)
    finder = ArrayFinder(buffer.data, judge, allowance, most)
    arrays = partial(finder.find, shortest_guess=shortest_guess, known=buffer.claims)
    return lay_out(buffer, shortest_copy, memory.most_copies(settings), arrays, leap)


def largest_kind(kinds: Kinds) -> tuple[Label, list[Span]]:
    return max(kinds.items(), key=lambda item: total(item[1]))


def filtered(data: Data, spans: Sequence[Span], chosen: Filter | None) -> Data:
    """`data` as the model will see it within `spans`."""
    if chosen is None:
        return data
    data = bytearray(data)
    for start, end in spans:
        chosen.apply(data, start, end)
    return data


def outline(
    data: Data,
    spans: list[Span],
    label: Label,
    links: int,
    allowance: Allowance,
    share: int = LINK_SHARE,
) -> Outline:
    """`data` is filtered. A table gets up to `links` links for each column, by a sample of it."""
    size, lags, columns = total(spans), Lags(), None
    for start, end in windows(spans, STRIDE_SPAN):
        lags.sample(data, start, end, (end - start) * STRIDE_SAMPLES // min(size, STRIDE_SPAN) + 1)
    stride = lags.best() or 1
    if label.table:
        budget = min(max(size // share, LEAST_LINK_SAMPLE), MOST_LINK_SAMPLE)
        columns = _columns(data, spans, label.table, links, budget, allowance)
    kind = Kind(stride=stride, far=lags.best(stride) or 1, filter=label.code, columns=columns)
    return Outline(kind, has_records=lags.strength(stride) > FAINT_STRIDE)


def _columns(
    data: Data, spans: list[Span], shape: LineShape, links: int, most: int, allowance: Allowance
) -> Columns:
    """If time is short the sample shrinks, and then only nearer and nearer columns are tried."""
    most = min(most, total(spans))
    start, end = next(windows(spans, LINK_PROBE))
    probe = Sample(data[start:end], shape.separator).counts_of_cells()
    cells = sum(probe) / (end - start)
    reach = count = COLUMNS - probe.count(0)
    while reach and links:
        tried = links * reach
        price = Price(LINK_SETUP * tried * count, LINK_READING + LINK_CELL * tried * cells)
        if size := allowance.take(price, LINK_PROBE, most, LINK_PART):
            lines = b"\n".join(_whole_lines(data[a:b]) for a, b in windows(spans, size))
            limit = reach if reach < count else COLUMNS
            return Columns(shape.separator, Sample(lines, shape.separator).choose(links, limit))
        reach //= 2
    return Columns(shape.separator)


def _whole_lines(piece: Data) -> Data:
    _, _, after_the_first = piece.partition(b"\n")
    return after_the_first


def match_lengths(data: Data, kinds: Kinds, usual: tuple[int, ...]) -> tuple[int, ...]:
    """The bytes that each match hashes: the `usual`, or more for DNA if that finds more."""
    if not usual or not any(label.bases for label in kinds):
        return usual
    _, spans = largest_kind(kinds)
    start, end = max(spans, key=lambda span: span.end - span.start)
    sample = data[start : min(end, start + MATCH_SAMPLE)]
    if long_matches(sample, LONG_MATCH) <= long_matches(sample, min(usual)):
        return usual
    return (LONG_MATCH,) if len(usual) == 1 else (LONGEST_MATCH, LONG_MATCH)
