"""Fits the page engine to each kind of data."""

from dataclasses import replace

from skipcts.contexts.patterns import Pattern
from skipcts.engines.pages.recipe import PageKind, PageRecipe
from skipcts.format.segments import Data
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import catalogue, skipmix
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.kinds import filtered, largest_kind, match_lengths, outline
from skipcts.planning.fit.levels import Effort
from skipcts.planning.fit.page_kinds import BINARY_MATCH, TEXT_MATCH, PageFitting
from skipcts.planning.fit.page_levels import FOR_TEXT_ALONE, PAGE_EFFORTS, TEXT_SHARE, PageEffort
from skipcts.planning.labels import BINARY, Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.planning.survey._survey import find_repeats
from skipcts.planning.survey.allowance import Allowance
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.units import KIB, MIB

HUGE_TEXT = MIB  # it repays longer contexts
LEAST_SAMPLE, MOST_SAMPLE = 4 * KIB, 128 * KIB
LIST_SAMPLES = 4  # lists of fixed patterns are compared on this many times a trial's sample
RIVAL_GAIN = 0.95  # wide numbers stay with skipmix if it makes a sample smaller than this share
# Copies are quicker than the gate if repeats of this length make up this share of a sample.
REPEAT_SAMPLE, SHORTEST_REPEAT, REPEAT_SHARE = 512 * KIB, 512, 0.9


def _is_mostly_repeats(sample: bytes) -> bool:
    repeats, _ = find_repeats(sample, SHORTEST_REPEAT, len(sample), len(sample))
    return total(repeats) > REPEAT_SHARE * len(sample)


class PagePlanner(Planner[SkipMixSettings]):
    @property
    def effort(self) -> PageEffort:
        return PAGE_EFFORTS[self.settings.level]

    @property
    def skipmix_effort(self) -> Effort:
        return skipmix.SkipMixPlanner(self.settings).effort

    @property
    def fitting(self) -> PageFitting:
        return PageFitting(self.settings, self.effort)

    def lay_out(self, buffer: Buffer) -> Layout:
        return self.fitting.lay_out(buffer, self.kind_memory(), self.allowance)

    def byte_time(self) -> float:
        return self.effort.byte_time

    def fit(self, data: bytes, kinds: Kinds) -> PageRecipe:
        shares = self.allowance.for_kinds(kinds)
        fitted = tuple(
            self._fit_kind(data, spans, label, shares[label]) for label, spans in kinds.items()
        )
        return PageRecipe(self.effort.rich, self.effort.parts, fitted)

    def table_wanted(self, size: int) -> int:
        own = self.table_for({BINARY: [Span(0, size)]}, size)
        return max(own, self.skipmix_effort.table_wanted(size))

    def table_for(self, kinds: Kinds, size: int) -> int:
        return self.fitting.table_for(kinds, size)

    def kind_memory(self) -> int:
        """Mostly the biases of its pages."""
        return 1280 * KIB

    def better_planner(self, data: bytes, kinds: Kinds) -> skipmix.SkipMixPlanner | None:
        return skipmix.SkipMixPlanner(self.settings) if self._suits_skipmix(data, kinds) else None

    def _suits_skipmix(self, data: bytes, kinds: Kinds) -> bool:
        """It takes short repeats as copies, and does not take a number's low bits for noise."""
        label, spans = largest_kind(kinds)
        if label.array is None and _is_mostly_repeats(sample_of(data, spans, REPEAT_SAMPLE)):
            return True
        if self.settings.level == FOR_TEXT_ALONE:
            text = sum(total(spans) for label, spans in kinds.items() if label.text)
            return text < TEXT_SHARE * sum(map(total, kinds.values()))
        rival = skipmix.judge_with(self.skipmix_effort)
        return self.fitting.loses_to(rival, RIVAL_GAIN, data, kinds, self.allowance)

    def _fit_kind(
        self, data: Data, spans: list[Span], label: Label, allowance: Allowance
    ) -> PageKind:
        if label.array:
            return self.fitting.kind_of_numbers(label.array)
        effort, data, size = self.effort.for_bytes, filtered(data, spans, label.code), total(spans)
        links = min(effort.contexts - 1, skipmix.MOST_LINKS)
        bare, has_records = outline(data, spans, label, links, allowance, self.effort.link_share)
        fitted = effort.fitted_text if label.text else effort.fitted_binary
        budget = min(max(size // effort.share, LEAST_SAMPLE), MOST_SAMPLE)
        usual = TEXT_MATCH if label.text else BINARY_MATCH
        (match,) = match_lengths(data, {label: spans}, (usual,))
        kind = self.fitting.with_pages(bare, data, spans, label, match)
        count = effort.contexts - fitted

        def size_with(patterns: list[Pattern], sample: bytes) -> int:
            return self.fitting.size_with(replace(kind, patterns=tuple(patterns[:count])), sample)

        lists = catalogue.fixed_lists(label, has_records, is_huge=size > HUGE_TEXT)
        price, most = self.effort.price(), LIST_SAMPLES * budget
        fixed = skipmix.best_list(data, spans, lists, size_with, price, most, allowance)
        offered, found = catalogue.candidates(label, has_records), []
        if fitted:  # skipmix can weigh all the candidates in one pass
            trial = self.skipmix_effort._replace(candidates=effort.candidates, sample=budget)
            start = replace(bare, patterns=tuple(fixed[:count]))
            mixing = skipmix.with_code(start, data, spans, label, tuning=0)
            found = skipmix.best_patterns(
                data, spans, label, mixing, offered, fitted, trial, allowance
            )
        patterns = skipmix.filled([*found, *fixed[:count]], [*fixed, *offered], effort.contexts)
        return replace(kind, patterns=patterns)
