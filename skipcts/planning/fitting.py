"""Fits skipmix to each kind of data: a byte code, strides, links and patterns."""

from itertools import chain, zip_longest

from skipcts.coding._channels import Sink
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.patterns import Pattern
from skipcts.engines.skipmix.plan import Kind, Plan
from skipcts.engines.skipmix.sources import Table
from skipcts.planning import catalogue, curves
from skipcts.planning._links import Sample
from skipcts.planning._survey import Lags, long_matches
from skipcts.planning._trial import Trial
from skipcts.planning.levels import HUGE_TEXT, HUGE_TEXT_SETS, Level
from skipcts.planning.regions import Label
from skipcts.planning.spans import Span, total, windows
from skipcts.planning.trials import code_for, coded_size, filtered, sample_of
from skipcts.units import KIB

# Text this many times longer than its sample has fixed patterns in place of half the fitted ones.
LONG_TEXT = 16
STRIDE_SAMPLES = 4 * KIB
STRIDE_SPAN = 256 * KIB  # that the samples are taken from
FAINT_STRIDE = 0.02
TRIAL_TABLE_RATIO = 24  # bytes for each byte of the sample and each pattern
TEXT_ALPHABET = 1
# Links are chosen on one part in this many of a table, within these sizes.
LINK_SHARE, LINK_SAMPLES = 16, (32 * KIB, 512 * KIB)
# On a small alphabet a short match is mostly chance, and hides the long ones.
LONG_MATCH, MATCH_SAMPLE = 12, 256 * KIB

Kinds = dict[Label, list[Span]]


def fit(data: Data, kinds: Kinds, level: Level) -> Plan:
    level = level._replace(matches=match_lengths(data, kinds, level.matches))
    prose = (spans for label, spans in kinds.items() if label.text and not label.table)
    if sum(map(total, prose)) > HUGE_TEXT:
        level = level._replace(sets=HUGE_TEXT_SETS[level.inputs])
    return Plan(level.design(), tuple(fit_kind(data, *pair[::-1], level) for pair in kinds.items()))


def match_lengths(data: Data, kinds: Kinds, usual: tuple[int, ...]) -> tuple[int, ...]:
    if not any(label.bases for label in kinds):
        return usual
    start, end = max(max(kinds.values(), key=total), key=lambda span: span[1] - span[0])
    sample = data[start : min(end, start + MATCH_SAMPLE)]
    better = long_matches(sample, LONG_MATCH) > long_matches(sample, min(usual, default=LONG_MATCH))
    return (16, LONG_MATCH)[-len(usual) :] if better and usual else usual


def fit_kind(data: Data, spans: list[Span], label: Label, level: Level) -> Kind:
    if label.array:
        return curves.fit(data, spans, label.array, level)
    data = filtered(data, spans, label.code)
    kind, records = survey(data, spans, label, min(level.fixed + level.fitted - 1, 3), level.room)
    kind = kind._replace(tuning_number=level.tuning(label.text))
    offered = [kind._replace(patterns=tuple(each)) for each in _fixed(label, total(spans), level)]
    kind = offered[0]
    if len(offered) > 1:
        sample = sample_of(
            data, spans, min(max(total(spans) // LINK_SHARE, level.sample), 256 * KIB)
        )
        # A tie goes to the later list, whose contexts gain more from a longer input.
        kind = min(
            offered[::-1], key=lambda k: coded_size(Plan(level.design(), (k,)), sample, level.room)
        )
    fixed = kind.patterns
    if count := level.fixed + level.fitted - len(fixed):
        kind = kind._replace(
            patterns=(
                *fixed,
                *best_patterns(data, spans, kind, candidates(label, records), count, level),
            )
        )
    return kind


def survey(data: Data, spans: list[Span], label: Label, links: int, room: int) -> tuple[Kind, bool]:
    """A kind with all but its patterns, and whether it has records. `data` is filtered."""
    size, lags, table = total(spans), Lags(), None
    for start, end in windows(spans, STRIDE_SPAN):
        lags.sample(data, start, end, (end - start) * STRIDE_SAMPLES // min(size, STRIDE_SPAN) + 1)
    stride, alphabet = lags.best() or 1, TEXT_ALPHABET * label.text
    if label.table:
        budget = min(max(size // LINK_SHARE, LINK_SAMPLES[0]), LINK_SAMPLES[1])
        pieces = (data[start:end].partition(b"\n")[2] for start, end in windows(spans, budget))
        sample = b"\n".join(pieces)
        table = Table(label.table[0], Sample(sample, label.table[0], room).choose(links))
    code = code_for(data, spans, alphabet)
    kind = Kind(code, stride, lags.best(stride) or 1, (), 0, alphabet, label.code, table=table)
    return kind, lags.strength(stride) > FAINT_STRIDE


def best_patterns(
    data: Data, spans: list[Span], kind: Kind, offered: list[Pattern], count: int, level: Level
) -> list[Pattern]:
    """Those that add most to the patterns that `kind` has, best first."""
    fixed = kind.patterns
    offered = [pattern for pattern in offered if pattern not in fixed][: level.candidates]
    # Repeating a pattern fills the mixer's group of eight lanes and tells it nothing new.
    padded = fixed + fixed[-1:] * (-(len(fixed) + len(level.matches)) % 8)
    level = level._replace(inputs=2)
    tried = kind._replace(
        patterns=(*padded, *offered), tuning_number=level.tuning(bool(kind.alphabet))
    )
    table = min(total(spans), level.sample) * len(tried.patterns) * TRIAL_TABLE_RATIO
    trial = Trial(Sink(), data, Plan(level.design(), (tried,)), min(table, level.room), len(padded))
    for number, (start, end) in enumerate(windows(spans, level.sample)):
        trial.study(start, start if number else (start + end) // 2, end)
    return [tried.patterns[lane] for lane in trial.choose(len(padded), count)]


def _fixed(label: Label, size: int, level: Level) -> list[list[Pattern]]:
    """Choices of what a small sample cannot judge: long contexts pay only later."""
    if not label.text:  # binary data varies more, and a sample judges it better
        count = level.fixed // 2 if level.fitted else level.fixed
        return [catalogue.FIXED_CODE.get(type(label.code), catalogue.FIXED_BINARY)[:count]]
    count = level.fixed + (size > LONG_TEXT * level.sample) * (level.fitted + 1) // 2
    text = catalogue.FIXED_HUGE_TEXT if size > HUGE_TEXT else catalogue.FIXED_TEXT
    lists = [text, *[catalogue.FIXED_BASES] * label.bases]
    lists += [catalogue.FIXED_TABLE, catalogue.FIXED_RECORDS] * bool(label.table)
    return [patterns[:count] for patterns in lists]


def candidates(label: Label, records: bool) -> list[Pattern]:
    groups = [
        catalogue.TEXT if label.text else catalogue.BINARY,
        catalogue.GENERAL,
        catalogue.ORDERS,
    ]
    groups += [catalogue.RECORDS[::2], catalogue.RECORDS[1::2]] * records
    groups[:0] = [catalogue.TABLE] * bool(label.table) + [catalogue.BASES] * label.bases
    groups[:0] = [catalogue.CODE[type(label.code)]] * 2 if label.code is not None else []
    mixed = chain(*zip_longest(*groups), catalogue.BINARY if label.text else catalogue.TEXT)
    return [pattern for pattern in dict.fromkeys(mixed) if pattern is not None]
