"""Fits skipmix to each kind of data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from skipcts.coding._channels import Sink
from skipcts.contexts.kinds import Kind
from skipcts.contexts.patterns import Pattern
from skipcts.engines.mixing._trial import Trial
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.engines.mixing.skipmix import CheckedSkipMixRecipe, SkipMixRecipe
from skipcts.format.segments import Data
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import catalogue, curves
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.codes import alphabet_for, code_for
from skipcts.planning.fit.kinds import filtered, lay_out_by_kind, match_lengths, outline
from skipcts.planning.fit.levels import EFFORTS, HUGE_TEXT, HUGE_TEXT_SETS, Effort
from skipcts.planning.fit.trials import coded_size
from skipcts.planning.labels import BINARY, Array, Label
from skipcts.planning.spans import Span, sample_of, total, windows
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.planning.survey.arrays import Judge
from skipcts.planning.survey.regions import is_records
from skipcts.settings.base import Settings
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.units import KIB, MIB

ARRAY_TRIAL_LEVEL = 4  # whose model judges whether some bytes are an array
# Text this many times longer than its sample has fixed patterns in place of half the fitted ones.
LONG_TEXT = 16
# Lists of fixed patterns are compared on one part in this many of a kind, up to this size.
LIST_SHARE, MOST_LIST_SAMPLE = 16, 256 * KIB
TRIAL_TABLE_RATIO = 24  # bytes for each byte of the sample and each pattern
LEAST_LIST_SAMPLE, LIST_PART = 4 * KIB, 0.6
# A trial of patterns has fewer candidates sooner than a shorter sample than this.
LEAST_TRIAL, FEWEST_CANDIDATES, LANE_TIME = 1536, 10, 62
LANES_SETUP, LANE_SETUP = 900_000, 40_000
CURVE_TIME = 650  # for each byte of an array, besides the usual
LAST_RECORDS_ON_PAGES, SMALLEST_RECORDS_ON_PAGES = 5, 128 * KIB  # a level, and a size
MOST_LINKS = 3
SMALLEST_CHECKED = MIB  # block


class SkipMixPlanner(Planner[SkipMixSettings]):
    @property
    def effort(self) -> Effort:
        return EFFORTS[self.settings.level]._replace(room=self.settings.table_room())

    def lay_out(self, buffer: Buffer) -> Layout:
        return lay_out_with(buffer, self.settings, self.effort, self.allowance)

    def first_choice(self, data: bytes) -> str | None:
        """The page engine passes quickly over what records repeat, and makes them smaller too."""
        if self.settings.level > LAST_RECORDS_ON_PAGES or len(data) < SMALLEST_RECORDS_ON_PAGES:
            return None
        return "pages" if is_records(data) else None

    def byte_time(self) -> float:
        return self.effort.byte_time

    def fit(self, data: bytes, kinds: Kinds) -> SkipMixRecipe:
        recipe = fit(data, kinds, self.effort, self.allowance)
        if len(data) < SMALLEST_CHECKED:
            return recipe
        return CheckedSkipMixRecipe(recipe.design, recipe.kinds)

    def table_wanted(self, size: int) -> int:
        return self.effort.table_wanted(size)

    def kind_memory(self) -> int:
        return self.effort.kind_memory()


def lay_out_with(
    buffer: Buffer, settings: Settings, effort: Effort, allowance: Allowance
) -> Layout:
    for_trials = min(effort, EFFORTS[ARRAY_TRIAL_LEVEL], key=lambda each: each.byte_time)
    return lay_out_by_kind(
        buffer,
        settings,
        allowance,
        kind_memory=effort.kind_memory(),
        shortest_copy=effort.shortest_copy,
        judge=judge_with(for_trials._replace(room=effort.room), allowance.is_ample()),
    )


def judge_with(effort: Effort, has_time: bool = False) -> Judge:
    """Plain bytes get the time for their patterns that an array takes for its curve, or all."""
    price = effort.price()
    return Judge(
        partial(_size_as, effort=effort, has_time=has_time),
        price._replace(each_byte=price.each_byte + CURVE_TIME),
    )


def _size_as(sample: bytes, array: Array | None, effort: Effort, has_time: bool) -> int:
    allowance = Allowance.ample() if has_time else Allowance(CURVE_TIME * len(sample), len(sample))
    kind = fit_kind(sample, [Span(0, len(sample))], BINARY._replace(array=array), effort, allowance)
    return _size_with(kind, sample, effort)


def _size_with(kind: MixingKind, sample: bytes, effort: Effort) -> int:
    return coded_size(SkipMixRecipe(effort.design(), (kind,)), sample, effort.room)


def fit(data: Data, kinds: Kinds, effort: Effort, allowance: Allowance) -> SkipMixRecipe:
    effort = effort._replace(matches=match_lengths(data, kinds, effort.matches))
    prose = sum(total(spans) for label, spans in kinds.items() if label.text and not label.table)
    if prose > HUGE_TEXT:
        effort = effort._replace(sets=HUGE_TEXT_SETS[effort.inputs])
    shares = allowance.for_kinds(kinds)
    fitted = (fit_kind(data, spans, label, effort, shares[label]) for label, spans in kinds.items())
    return SkipMixRecipe(effort.design(), tuple(fitted))


def with_code(kind: Kind, data: Data, spans: list[Span], label: Label, tuning: int) -> MixingKind:
    """`data` is filtered."""
    alphabet = alphabet_for(label)
    code = code_for(data, spans, alphabet)
    return MixingKind(**vars(kind), code=code, alphabet=alphabet, tuning_number=tuning)


def fit_kind(
    data: Data, spans: list[Span], label: Label, effort: Effort, allowance: Allowance
) -> MixingKind:
    wanted, tuning = effort.pattern_count(label), effort.tuning(label)
    if label.array:
        numbers = curves.kind_for(label.array, effort.curves, max(wanted - effort.curves, 2))
        return with_code(numbers, filtered(data, spans, numbers.filter), spans, label, tuning)
    data, size = filtered(data, spans, label.code), total(spans)
    bare, has_records = outline(data, spans, label, min(wanted - 1, MOST_LINKS), allowance)
    kind = with_code(bare, data, spans, label, tuning)
    count = _fixed_count(label, size, effort)
    most = min(max(size // LIST_SHARE, effort.sample), MOST_LIST_SAMPLE)
    lists = catalogue.fixed_lists(label, has_records, is_huge=size > HUGE_TEXT)

    def size_with(patterns: list[Pattern], sample: bytes) -> int:
        return _size_with(replace(kind, patterns=tuple(patterns[:count])), sample, effort)

    fixed = best_list(data, spans, lists, size_with, effort.price(), most, allowance)
    kind = replace(kind, patterns=tuple(fixed[:count]))
    offered, count = catalogue.candidates(label, has_records), wanted - len(kind.patterns)
    found = best_patterns(data, spans, label, kind, offered, count, effort, allowance)
    return replace(kind, patterns=filled([*kind.patterns, *found], [*fixed, *offered], wanted))


def best_list(
    data: Data,
    spans: list[Span],
    lists: list[list[Pattern]],
    size_with: Callable[[list[Pattern], bytes], int],
    price: Price,
    most: int,
    allowance: Allowance,
) -> list[Pattern]:
    """Of the patterns that a small sample cannot judge one by one: long contexts pay only later.

    A tie goes to the first list, and so does a lack of time.
    """
    most = min(most, total(spans))
    while len(lists) > 1:
        if size := allowance.take(price.times(len(lists)), LEAST_LIST_SAMPLE, most, LIST_PART):
            sample = sample_of(data, spans, size)
            return min(lists, key=lambda patterns: size_with(patterns, sample))
        lists = lists[:-1]
    return lists[0]


def filled(chosen: list[Pattern], others: list[Pattern], count: int) -> tuple[Pattern, ...]:
    """Where there was no time for a trial, the usual patterns take the free places."""
    return tuple(dict.fromkeys([*chosen, *others]))[:count]


def _fixed_count(label: Label, size: int, effort: Effort) -> int:
    count = effort.fixed
    if not label.text and effort.fitted:  # binary data varies more, and a sample judges it better
        count //= 2
    elif label.text and size > LONG_TEXT * effort.sample:
        count += (effort.fitted + 1) // 2
    return count


def best_patterns(
    data: Data,
    spans: list[Span],
    label: Label,
    kind: MixingKind,
    offered: list[Pattern],
    count: int,
    effort: Effort,
    allowance: Allowance,
) -> list[Pattern]:
    """The `count` of `offered` that add most to those that `kind` has, or none for lack of time."""
    fixed, effort = kind.patterns, effort._replace(inputs=2)
    offered = [pattern for pattern in offered if pattern not in fixed][: effort.candidates]
    # Repeating a pattern fills the mixer's group of eight lanes and tells it nothing new.
    idle_lanes = -(len(fixed) + len(effort.matches)) % 8
    mixed = fixed + fixed[-1:] * idle_lanes
    sample, most = 0, min(effort.sample, total(spans))
    while count and not sample:
        lanes = len(mixed) + len(effort.matches) + len(offered)
        price = Price(LANES_SETUP + LANE_SETUP * lanes, LANE_TIME * lanes)
        sample = allowance.take(price, max(LEAST_TRIAL, most // 3), most)
        if not sample and len(offered) <= max(FEWEST_CANDIDATES, count):
            break
        offered = offered if sample else offered[: max(3 * len(offered) // 4, FEWEST_CANDIDATES)]
    if not sample:
        return []
    tried = replace(kind, patterns=(*mixed, *offered), tuning_number=effort.tuning(label))
    table = sample * len(tried.patterns) * TRIAL_TABLE_RATIO
    recipe = SkipMixRecipe(effort.design(), (tried,))
    trial = Trial(Sink(), data, recipe, min(table, effort.room), len(mixed))
    for number, (start, end) in enumerate(windows(spans, sample)):
        scored = start if number else (start + end) // 2  # the first half window only warms up
        trial.study(start, scored, end)
    return [tried.patterns[lane] for lane in trial.choose(len(mixed), count)]
