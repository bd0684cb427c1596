"""Fits skipmix to each kind of data: a byte code, strides and patterns."""

from itertools import chain, zip_longest

from skipcts.coding._channels import Sink
from skipcts.engines._bytecode import ByteCode
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.patterns import Pattern, order
from skipcts.engines.skipmix.plan import Kind, Plan
from skipcts.planning import catalogue
from skipcts.planning._codes import fit_code, histogram
from skipcts.planning._survey import Lags
from skipcts.planning._trial import Trial
from skipcts.planning.layout import Layout
from skipcts.planning.levels import Level
from skipcts.planning.spans import Span, total, windows
from skipcts.units import KIB

# What a small sample cannot judge: long contexts pay only once the tables have filled.
FIXED_TEXT = [order(2), order(4), *catalogue.TEXT[:2], catalogue.GENERAL[0], order(6), order(3)]
FIXED_TEXT += [catalogue.TEXT[2], order(1), order(5)]
# Text this many times longer than its sample has fixed patterns in place of half the fitted ones.
LONG_TEXT = 16
FIXED_BINARY = [*map(order, (2, 1, 3, 4, 6, 0, 5))]
STRIDE_SAMPLES = 4 * KIB
STRIDE_SPAN = 256 * KIB  # that the samples are taken from
FAINT_STRIDE = 0.02
TRIAL_TABLE_RATIO = 24  # bytes for each byte of the sample and each pattern


def fit(data: Data, layout: Layout, level: Level) -> Plan:
    kinds = (_fit_kind(data, spans, label.text, level) for label, spans in layout.kinds.items())
    return Plan(level.design(), tuple(kinds))


def code_for(data: Data, spans: list[Span]) -> ByteCode:
    view = memoryview(data)
    return fit_code(histogram(b"".join(view[start:end] for start, end in spans)))


def tuning_number(text: bool, inputs: int) -> int:
    return (not text) + 2 * (inputs - 1)


def _fit_kind(data: Data, spans: list[Span], text: bool, level: Level) -> Kind:
    code, size, lags = code_for(data, spans), total(spans), Lags()
    for start, end in windows(spans, STRIDE_SPAN):
        lags.sample(data, start, end, (end - start) * STRIDE_SAMPLES // min(size, STRIDE_SPAN) + 1)
    stride = lags.best() or 1
    far = lags.best(stride) or 1
    fixed = _fixed(text, size, level)
    fitted = level.fixed + level.fitted - len(fixed)
    candidates = _candidates(text, lags.strength(stride) > FAINT_STRIDE, fixed)[: level.candidates]
    kind = Kind(code, stride, far, tuple(fixed), tuning_number(text, level.inputs))
    if not fitted:
        return kind

    # Repeating a pattern fills the mixer's group of eight lanes and tells it nothing new.
    padded = fixed + fixed[-1:] * (-(len(fixed) + len(level.matches)) % 8)
    tried = kind._replace(patterns=(*padded, *candidates), tuning_number=tuning_number(text, 2))
    plan = Plan(level.design()._replace(inputs=2), (tried,))
    table = min(size, level.sample) * len(tried.patterns) * TRIAL_TABLE_RATIO
    trial = Trial(Sink(), data, plan, table, len(padded))
    for number, (start, end) in enumerate(windows(spans, level.sample)):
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
