"""Fits skipmix to each kind of data."""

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
from skipcts.settings.base import Settings
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.units import KIB, MIB

ARRAY_TRIAL_LEVEL = 4  # whose model judges whether some bytes are an array
# Text this many times longer than its sample has fixed patterns in place of half the fitted ones.
LONG_TEXT = 16
# Lists of fixed patterns are compared on one part in this many of a kind, up to this size.
LIST_SHARE, MOST_LIST_SAMPLE = 16, 256 * KIB
TRIAL_TABLE_RATIO = 24  # bytes for each byte of the sample and each pattern
MOST_LINKS = 3
SMALLEST_CHECKED = MIB  # block


class SkipMixPlanner(Planner[SkipMixSettings]):
    @property
    def effort(self) -> Effort:
        return EFFORTS[self.settings.level]._replace(room=self.settings.table_room())

    def lay_out(self, buffer: Buffer) -> Layout:
        return lay_out_with(buffer, self.settings, self.effort)

    def fit(self, data: bytes, kinds: Kinds) -> SkipMixRecipe:
        recipe = fit(data, kinds, self.effort)
        if len(data) < SMALLEST_CHECKED:
            return recipe
        return CheckedSkipMixRecipe(recipe.design, recipe.kinds)

    def table_wanted(self, size: int) -> int:
        return self.effort.table_wanted(size)

    def kind_memory(self) -> int:
        return self.effort.kind_memory()


def lay_out_with(buffer: Buffer, settings: Settings, effort: Effort) -> Layout:
    return lay_out_by_kind(
        buffer,
        settings,
        kind_memory=effort.kind_memory(),
        shortest_copy=effort.shortest_copy,
        shortest_guess=effort.shortest_guess(),
        judge=partial(size_as, effort=EFFORTS[ARRAY_TRIAL_LEVEL]._replace(room=effort.room)),
    )


def size_as(sample: bytes, array: Array | None, effort: Effort) -> int:
    kind = fit_kind(sample, [Span(0, len(sample))], BINARY._replace(array=array), effort)
    return _size_with(kind, sample, effort)


def _size_with(kind: MixingKind, sample: bytes, effort: Effort) -> int:
    return coded_size(SkipMixRecipe(effort.design(), (kind,)), sample, effort.room)


def fit(data: Data, kinds: Kinds, effort: Effort) -> SkipMixRecipe:
    effort = effort._replace(matches=match_lengths(data, kinds, effort.matches))
    prose = sum(total(spans) for label, spans in kinds.items() if label.text and not label.table)
    if prose > HUGE_TEXT:
        effort = effort._replace(sets=HUGE_TEXT_SETS[effort.inputs])
    fitted = (fit_kind(data, spans, label, effort) for label, spans in kinds.items())
    return SkipMixRecipe(effort.design(), tuple(fitted))


def with_code(kind: Kind, data: Data, spans: list[Span], label: Label, tuning: int) -> MixingKind:
    """`data` is filtered."""
    alphabet = alphabet_for(label)
    code = code_for(data, spans, alphabet)
    return MixingKind(**vars(kind), code=code, alphabet=alphabet, tuning_number=tuning)


def fit_kind(data: Data, spans: list[Span], label: Label, effort: Effort) -> MixingKind:
    wanted, tuning = effort.fixed + effort.fitted, effort.tuning(label)
    if label.array:
        numbers = curves.kind_for(label.array, effort.curves, max(wanted - effort.curves, 2))
        return with_code(numbers, filtered(data, spans, numbers.filter), spans, label, tuning)
    data = filtered(data, spans, label.code)
    bare, has_records = outline(data, spans, label, min(wanted - 1, MOST_LINKS))
    kind = _with_fixed(with_code(bare, data, spans, label, tuning), data, spans, label, effort)
    if len(kind.patterns) == wanted:
        return kind
    offered = catalogue.candidates(label, has_records)
    found = best_patterns(data, spans, label, kind, offered, wanted - len(kind.patterns), effort)
    return replace(kind, patterns=(*kind.patterns, *found))


def _with_fixed(
    kind: MixingKind, data: Data, spans: list[Span], label: Label, effort: Effort
) -> MixingKind:
    """Give `kind` the patterns that a small sample cannot judge: long contexts pay only later."""
    size = total(spans)
    offered = [replace(kind, patterns=tuple(each)) for each in _fixed_lists(label, size, effort)]
    if len(offered) == 1:
        return offered[0]
    sample = sample_of(data, spans, min(max(size // LIST_SHARE, effort.sample), MOST_LIST_SAMPLE))
    # A tie goes to the later list, whose contexts gain more from a longer input.
    return min(reversed(offered), key=lambda each: _size_with(each, sample, effort))


def _fixed_lists(label: Label, size: int, effort: Effort) -> list[list[Pattern]]:
    count = effort.fixed
    if not label.text and effort.fitted:  # binary data varies more, and a sample judges it better
        count //= 2
    elif label.text and size > LONG_TEXT * effort.sample:
        count += (effort.fitted + 1) // 2
    return [each[:count] for each in catalogue.fixed_lists(label, is_huge=size > HUGE_TEXT)]


def best_patterns(
    data: Data,
    spans: list[Span],
    label: Label,
    kind: MixingKind,
    offered: list[Pattern],
    count: int,
    effort: Effort,
) -> list[Pattern]:
    """The `count` of `offered` that add most to the patterns that `kind` has, best first."""
    fixed, effort = kind.patterns, effort._replace(inputs=2)
    offered = [pattern for pattern in offered if pattern not in fixed][: effort.candidates]
    # Repeating a pattern fills the mixer's group of eight lanes and tells it nothing new.
    idle_lanes = -(len(fixed) + len(effort.matches)) % 8
    mixed = fixed + fixed[-1:] * idle_lanes
    tried = replace(kind, patterns=(*mixed, *offered), tuning_number=effort.tuning(label))
    table = min(total(spans), effort.sample) * len(tried.patterns) * TRIAL_TABLE_RATIO
    recipe = SkipMixRecipe(effort.design(), (tried,))
    trial = Trial(Sink(), data, recipe, min(table, effort.room), len(mixed))
    for number, (start, end) in enumerate(windows(spans, effort.sample)):
        scored = start if number else (start + end) // 2  # the first half window only warms up
        trial.study(start, scored, end)
    return [tried.patterns[lane] for lane in trial.choose(len(mixed), count)]
