"""The encoder's side of skipmix: fits segments, byte codes, strides and patterns to a block."""

from collections.abc import Iterator
from itertools import chain, zip_longest

from skipcts.coding._channels import Sink
from skipcts.engines._segments import COPY_TYPE, RAW_TYPE
from skipcts.engines.format1 import catalogue
from skipcts.engines.skipmix.patterns import Pattern, order
from skipcts.engines.skipmix.plan import Kind, Plan
from skipcts.engines.skipmix.tuning import tuning_number
from skipcts.planning._codes import fit_code, histogram
from skipcts.planning._survey import Lags, find_repeats
from skipcts.planning._trial import Trial
from skipcts.planning.levels import Level
from skipcts.planning.regions import CHUNK, Region, find_regions
from skipcts.units import KIB

Segment = tuple[int, int, int]  # type, end, distance
Span = tuple[int, int]

# What a small sample cannot judge: long contexts pay only once the tables have filled.
FIXED_TEXT = [order(2), order(4), *catalogue.TEXT[:2], catalogue.GENERAL[0], order(6), order(3)]
FIXED_TEXT += [catalogue.TEXT[2], order(1), order(5)]
# Text this many times longer than its sample has fixed patterns in place of half the fitted ones.
LONG_TEXT = 16
FIXED_BINARY = [*map(order, (2, 1, 3, 4, 6, 0, 5))]
STRIDE_SAMPLES = 4 * KIB
STRIDE_SPAN = 256 * KIB  # that the samples are taken from
FAINT_STRIDE = 0.02
WINDOW = 4 * KIB  # the least that is worth sampling in one place
MAX_WINDOWS = 8
TRIAL_TABLE_RATIO = 24  # bytes for each byte of the sample and each pattern


def fit(data: bytes | bytearray, level: Level) -> tuple[Plan, list[Segment]]:
    copies, echoes = find_repeats(data, level.shortest_copy, CHUNK)
    segments = [(COPY_TYPE, end, distance) for _, end, distance in copies]
    spans: dict[object, list[Span]] = {}
    texts = {}
    for label, start, end in _without(find_regions(data, echoes), copies):
        if label:
            spans.setdefault(label, []).append((start, end))
            texts[label] = label.text
        segments.append((list(spans).index(label) if label else RAW_TYPE, end, 0))
    kinds = (_fit_kind(data, spans[label], text, level) for label, text in texts.items())
    return Plan(level.design, tuple(kinds)), sorted(segments, key=lambda segment: segment[1])


def _without(regions: list[Region], copies: list[tuple[int, int, int]]) -> Iterator[Region]:
    """The parts of the regions that no copy covers."""
    waiting, position = copies[::-1], 0
    for label, _, end in regions:
        while position < end:
            stop = min(waiting[-1][0], end) if waiting else end
            if position < stop:
                yield Region(label, position, stop)
            position = waiting.pop()[1] if stop < end else end


def _fit_kind(data: bytes | bytearray, spans: list[Span], text: bool, level: Level) -> Kind:
    view = memoryview(data)
    code = fit_code(histogram(b"".join(view[start:end] for start, end in spans)))
    size, lags = sum(end - start for start, end in spans), Lags()
    for start, end in _windows(spans, STRIDE_SPAN):
        lags.sample(data, start, end, (end - start) * STRIDE_SAMPLES // min(size, STRIDE_SPAN) + 1)
    stride = lags.best() or 1
    far = lags.best(stride) or 1
    fixed = _fixed(text, size, level)
    fitted = level.fixed + level.fitted - len(fixed)
    candidates = _candidates(text, lags.strength(stride) > FAINT_STRIDE, fixed)[: level.candidates]
    kind = Kind(code, stride, far, tuple(fixed), tuning_number(text, level.design.inputs))
    if not fitted:
        return kind

    # Repeating a pattern fills the mixer's group of eight lanes and tells it nothing new.
    padded = fixed + fixed[-1:] * (-(len(fixed) + len(level.design.matches)) % 8)
    tried = kind._replace(patterns=(*padded, *candidates), tuning_number=tuning_number(text, 2))
    plan = Plan(level.design._replace(inputs=2), (tried,))
    table = min(size, level.sample) * len(tried.patterns) * TRIAL_TABLE_RATIO
    trial = Trial(Sink(), data, plan, table, len(padded))
    for number, (start, end) in enumerate(_windows(spans, level.sample)):
        trial.study(start, start if number else (start + end) // 2, end)
    chosen = [tried.patterns[lane] for lane in trial.choose(len(padded), fitted)]
    return kind._replace(patterns=(*fixed, *chosen))


def _fixed(text: bool, size: int, level: Level) -> list[Pattern]:
    if not text:  # binary data varies more, and a sample judges it better
        return FIXED_BINARY[: level.fixed // 2 if level.fitted else level.fixed]
    long = size > LONG_TEXT * level.sample
    return FIXED_TEXT[: level.fixed + long * (level.fitted + 1) // 2]


def _candidates(text: bool, records: bool, fixed: list[Pattern]) -> list[Pattern]:
    groups = [catalogue.TEXT if text else catalogue.BINARY, catalogue.GENERAL, catalogue.ORDERS]
    if records:
        groups += [catalogue.RECORDS[::2], catalogue.RECORDS[1::2]]
    mixed = chain(*zip_longest(*groups), catalogue.BINARY if text else catalogue.TEXT)
    return [pattern for pattern in mixed if pattern is not None and pattern not in fixed]


def _windows(spans: list[Span], budget: int) -> Iterator[Span]:
    """About `budget` bytes of the spans, from several evenly spaced places, in order."""
    total = sum(end - start for start, end in spans)
    count = min(max(budget // WINDOW, 1), MAX_WINDOWS) if total > budget else 1
    length = min(budget, total) // count
    for number in range(count):
        skip, left = (2 * number + 1) * total // (2 * count) - length // 2, length
        for start, end in spans:
            first = start + max(skip, 0)
            skip -= end - start
            if first < end and left:
                yield first, min(first + left, end)
                left -= min(left, end - first)
