"""Fits the page engine to each kind of data."""

from dataclasses import replace
from functools import partial

from skipcts.contexts.kinds import Kind
from skipcts.contexts.patterns import Pattern
from skipcts.engines.pages.recipe import PageKind, PageRecipe
from skipcts.format.alphabets import ALPHABETS
from skipcts.format.limits import TABLE_UNIT
from skipcts.format.segments import Data
from skipcts.planning import memory
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import catalogue, curves, skipmix
from skipcts.planning.fit.base import Planner
from skipcts.planning.fit.codes import byte_counts
from skipcts.planning.fit.kinds import filtered, match_lengths, outline
from skipcts.planning.fit.levels import Effort
from skipcts.planning.fit.page_codes import fit_pages
from skipcts.planning.fit.page_levels import FOR_TEXT_ALONE, PAGE_EFFORTS, TEXT_SHARE, PageEffort
from skipcts.planning.fit.trials import coded_size
from skipcts.planning.labels import BINARY, Array, Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.planning.survey._survey import find_repeats
from skipcts.planning.survey.arrays import find_arrays
from skipcts.planning.survey.headers import hinted_arrays
from skipcts.planning.survey.layout import lay_out
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.units import KIB, MIB

SHORTEST_COPY = 8 * KIB  # a copy ends the lockstep, and the gate is quick through a repeat
TEXT_MATCH, BINARY_MATCH = 8, 4
GUESS_SHARE = 16  # an array without a header is sought if it could be this part of the block
# The start of a block meets new contexts more often, so this much of it counts several times.
BLOCK_START, START_WEIGHT = 512 * KIB, 4
NUMBERS_PER_BYTE = 6  # an array needs as much of a table as other data of this part of its size
HUGE_TEXT = MIB  # it repays longer contexts
TRIAL_TABLE_RATIO = 24
LEAST_SAMPLE, MOST_SAMPLE = 4 * KIB, 128 * KIB
LIST_SAMPLES = 4  # lists of fixed patterns are compared on this many times a trial's sample
# Wide numbers stay with skipmix if it makes a sample of this size smaller than this share.
RIVAL_SAMPLE, RIVAL_GAIN = 32 * KIB, 0.95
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

    def lay_out(self, buffer: Buffer) -> Layout:
        shortest = max(self.skipmix_effort.shortest_guess(), len(buffer.data) // GUESS_SHARE)
        most = memory.most_kinds(self.settings, self.kind_memory()) // 2
        arrays = partial(find_arrays, shortest_guess=shortest, most=most, judge=self._size_as)
        most_copies = memory.most_copies(self.settings)
        return lay_out(buffer, SHORTEST_COPY, most_copies, arrays, self.effort.leap)

    def fit(self, data: bytes, kinds: Kinds) -> PageRecipe:
        fitted = tuple(self._fit_kind(data, spans, label) for label, spans in kinds.items())
        return PageRecipe(self.effort.rich, self.effort.parts, fitted)

    def table_wanted(self, size: int) -> int:
        own = self.table_for({BINARY: [Span(0, size)]}, size)
        return max(own, self.skipmix_effort.table_wanted(size))

    def table_for(self, kinds: Kinds, size: int) -> int:
        """The engine shares it among its lines, a quarter as much of an index, and the bytes."""
        modelled = sum(
            total(spans) // NUMBERS_PER_BYTE if label.array else total(spans)
            for label, spans in kinds.items()
        )
        weighed = max(modelled, START_WEIGHT * min(modelled, BLOCK_START), TABLE_UNIT)
        lines = 1 << (weighed * self.effort.table_ratio).bit_length() - 1
        return lines + lines // 4 + size + TABLE_UNIT

    def kind_memory(self) -> int:
        """Mostly the biases of its pages."""
        return 1280 * KIB

    def better_planner(self, data: bytes, kinds: Kinds) -> skipmix.SkipMixPlanner | None:
        return skipmix.SkipMixPlanner(self.settings) if self._suits_skipmix(data, kinds) else None

    def _suits_skipmix(self, data: bytes, kinds: Kinds) -> bool:
        """It takes short repeats as copies, and does not take a number's low bits for noise."""
        label, spans = max(kinds.items(), key=lambda item: total(item[1]))
        if label.array is None and _is_mostly_repeats(sample_of(data, spans, REPEAT_SAMPLE)):
            return True
        if self.settings.level == FOR_TEXT_ALONE:
            text = sum(total(spans) for label, spans in kinds.items() if label.text)
            return text < TEXT_SHARE * sum(map(total, kinds.values()))
        if label.text or label.code is not None:
            return False
        if label.array is None:  # its curve did not pay, whatever a header says
            return 2 * total(hinted_arrays(data)) > len(data)
        if label.array.ranks.width == 1:
            return False
        sample = sample_of(data, spans, RIVAL_SAMPLE, label.array.frame)
        rival = skipmix.size_as(sample, label.array, self.skipmix_effort)
        return rival < RIVAL_GAIN * self._size_as(sample, label.array)

    def _size_as(self, sample: bytes, array: Array | None) -> int:
        if array:
            return self._size_with(self._kind_of_numbers(array), sample)
        bare = Kind(patterns=tuple(catalogue.FIXED_BINARY[: self.effort.for_bytes.contexts]))
        kind = self._with_pages(bare, sample, [Span(0, len(sample))], BINARY)
        return self._size_with(kind, sample)

    def _size_with(self, kind: PageKind, sample: bytes) -> int:
        room = min(self.settings.table_room(), TRIAL_TABLE_RATIO * len(sample))
        return coded_size(PageRecipe(self.effort.rich, 1, (kind,)), sample, room)

    def _kind_of_numbers(self, array: Array) -> PageKind:
        contexts, taps, thinning = self.effort.for_numbers
        kind = curves.kind_for_pages(array, taps, contexts)
        tuning = self.effort.tuning(BINARY._replace(array=array))
        return PageKind(**vars(kind), tuning_number=tuning, thinning=thinning)

    def _with_pages(self, kind: Kind, data: Data, spans: list[Span], label: Label) -> PageKind:
        alphabet = ALPHABETS[skipmix.TEXT_ALPHABET if label.text else 0]
        usual = TEXT_MATCH if label.text else BINARY_MATCH
        return PageKind(
            **vars(kind),
            pages=fit_pages(byte_counts(data, spans), alphabet),
            tuning_number=self.effort.tuning(label),
            match=min(match_lengths(data, {label: spans}, (usual,))),
            sure=self.effort.for_bytes.sure,
        )

    def _fit_kind(self, data: Data, spans: list[Span], label: Label) -> PageKind:
        if label.array:
            return self._kind_of_numbers(label.array)
        effort, data = self.effort.for_bytes, filtered(data, spans, label.code)
        links = min(effort.contexts - 1, skipmix.MOST_LINKS)
        bare, has_records = outline(data, spans, label, links, self.effort.link_share)
        fitted = effort.fitted_text if label.text else effort.fitted_binary
        budget = min(max(total(spans) // effort.share, LEAST_SAMPLE), MOST_SAMPLE)
        kind = self._with_pages(bare, data, spans, label)
        kind = self._with_fixed(kind, data, spans, label, effort.contexts - fitted, budget)
        if not fitted:
            return kind
        found = self._best_patterns(
            data, spans, label, replace(bare, patterns=kind.patterns), has_records, budget
        )
        return replace(kind, patterns=(*found, *kind.patterns))

    def _with_fixed(
        self, kind: PageKind, data: Data, spans: list[Span], label: Label, count: int, budget: int
    ) -> PageKind:
        lists = catalogue.fixed_lists(label, is_huge=total(spans) > HUGE_TEXT)
        offered = [replace(kind, patterns=tuple(each[:count])) for each in lists]
        if len(offered) == 1:
            return offered[0]
        sample = sample_of(data, spans, LIST_SAMPLES * budget)
        return min(reversed(offered), key=lambda each: self._size_with(each, sample))

    def _best_patterns(
        self, data: Data, spans: list[Span], label: Label, kind: Kind, records: bool, budget: int
    ) -> list[Pattern]:
        """skipmix can weigh all the candidates in one pass."""
        effort = self.effort.for_bytes
        trial = self.skipmix_effort._replace(candidates=effort.candidates, sample=budget)
        mixing = skipmix.with_code(kind, data, spans, label, tuning=0)
        offered, count = catalogue.candidates(label, records), effort.contexts - len(kind.patterns)
        return skipmix.best_patterns(data, spans, label, mixing, offered, count, trial)
