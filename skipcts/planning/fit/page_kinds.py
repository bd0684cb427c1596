"""What is planned alike for both models on pages: the layout, the table, and a kind's code."""

from collections.abc import Callable
from dataclasses import dataclass

from skipcts.contexts.kinds import Kind
from skipcts.engines.pages.pages import Pages
from skipcts.engines.pages.recipe import PageKind, PageRecipe
from skipcts.format.alphabets import ALPHABETS
from skipcts.format.limits import TABLE_UNIT
from skipcts.format.segments import Data
from skipcts.planning.buffer import Buffer, Kinds, Layout
from skipcts.planning.fit import catalogue, curves
from skipcts.planning.fit.codes import alphabet_for, byte_counts
from skipcts.planning.fit.kinds import largest_kind, lay_out_by_kind
from skipcts.planning.fit.page_codes import fit_pages
from skipcts.planning.fit.page_levels import PageEffort
from skipcts.planning.fit.trials import coded_size
from skipcts.planning.labels import BINARY, Array, Claim, Label
from skipcts.planning.spans import Span, sample_of, total
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.planning.survey.arrays import Judge
from skipcts.planning.survey.guesses import guess_arrays
from skipcts.planning.survey.headers import SHORTEST_ARRAY, is_mostly_hinted
from skipcts.planning.survey.variants import has_repeats
from skipcts.settings.base import Settings
from skipcts.transforms.filters import FLOATING
from skipcts.units import KIB

SHORTEST_COPY = 8 * KIB  # a copy ends the lockstep, and the gate is quick through a repeat
TEXT_MATCH, BINARY_MATCH = 8, 4
GUESS_SHARE = 64  # an array without a header is sought if it could be this part of the block
# The start of a block meets new contexts more often, so this much of it counts several times.
BLOCK_START, START_WEIGHT = 512 * KIB, 4
NUMBERS_PER_BYTE = 6  # an array needs as much of a table as other data of this part of its size
SAMPLE_TIME = 1.6  # a number of any width is coded as quickly as this many other bytes
TRIAL_TABLE_RATIO = 24
RIVAL_SAMPLE, LEAST_RIVAL_SAMPLE, RIVAL_PART = 32 * KIB, 2 * KIB, 0.5


def _is_floats(data: bytes, span: Span) -> bool:
    if 2 * (span.end - span.start) < max(len(data), 2 * SHORTEST_ARRAY):
        return False
    return any(guess.array.ranks.form == FLOATING for guess in guess_arrays(data, span))


@dataclass(frozen=True)
class PageFitting:
    settings: Settings
    effort: PageEffort
    code_for: Callable[[list[int], bytes], Pages] = fit_pages

    def lay_out(self, buffer: Buffer, kind_memory: int, allowance: Allowance) -> Layout:
        layout = lay_out_by_kind(
            buffer,
            self.settings,
            allowance,
            kind_memory=kind_memory,
            shortest_copy=SHORTEST_COPY,
            judge=Judge(self.size_as, self.effort.price()),
            leap=self.effort.leap,
            least_guess=len(buffer.data) // GUESS_SHARE,
        )
        if layout.kinds and (array := largest_kind(layout.kinds)[0].array):
            allowance.scale(min(SAMPLE_TIME / array.ranks.width, 1))
        return layout

    def table_for(self, kinds: Kinds, size: int) -> int:
        """The engine shares it among its lines, a quarter as much of an index, and the bytes."""
        modelled = sum(
            total(spans) // NUMBERS_PER_BYTE if label.array else total(spans)
            for label, spans in kinds.items()
        )
        weighed = max(modelled, START_WEIGHT * min(modelled, BLOCK_START), TABLE_UNIT)
        lines = 1 << (weighed * self.effort.table_ratio).bit_length() - 1
        return lines + lines // 4 + size + TABLE_UNIT

    def loses_to(
        self, rival: Judge, gain: float, data: bytes, kinds: Kinds, allowance: Allowance
    ) -> bool:
        """Whether the block is mostly numbers that an engine of binary decisions suits more.

        Pages take a sample's low bits for noise. `rival` must make less than `gain` of their size.
        """
        label, spans = largest_kind(kinds)
        if label.text or label.code is not None:
            return False
        longest = max(spans, key=lambda span: span.end - span.start)
        if label.array is None:  # its curve did not pay, whatever a header or its smoothness says
            return is_mostly_hinted(data) or _is_floats(data, longest)
        if label.array.ranks.width == 1:
            return False
        own = self.effort.price()
        price = Price(own.setup + rival.price.setup, own.each_byte + rival.price.each_byte)
        size = allowance.take(price, LEAST_RIVAL_SAMPLE, RIVAL_SAMPLE, RIVAL_PART)
        if not size:
            return has_repeats(data, Claim(*longest, label.array))
        sample = sample_of(data, spans, size, label.array.frame)
        return rival.size_as(sample, label.array) < gain * self.size_as(sample, label.array)

    def size_as(self, sample: bytes, array: Array | None) -> int:
        if array:
            return self.size_with(self.kind_of_numbers(array), sample)
        bare = Kind(patterns=tuple(catalogue.FIXED_BINARY[: self.effort.for_bytes.contexts]))
        kind = self.with_pages(bare, sample, [Span(0, len(sample))], BINARY, BINARY_MATCH)
        return self.size_with(kind, sample)

    def size_with(self, kind: PageKind, sample: bytes) -> int:
        room = min(self.settings.table_room(), TRIAL_TABLE_RATIO * len(sample))
        return coded_size(PageRecipe(self.effort.rich, 1, (kind,)), sample, room)

    def kind_of_numbers(self, array: Array) -> PageKind:
        contexts, taps, thinning = self.effort.for_numbers
        kind = curves.kind_for_pages(array, taps, contexts, thinning)
        tuning = self.effort.tuning(BINARY._replace(array=array))
        return PageKind(**vars(kind), tuning_number=tuning, thinning=thinning)

    def with_pages(
        self, kind: Kind, data: Data, spans: list[Span], label: Label, match: int
    ) -> PageKind:
        """`data` is filtered."""
        alphabet = alphabet_for(label)
        return PageKind(
            **vars(kind),
            pages=self.code_for(byte_counts(data, spans), ALPHABETS[alphabet]),
            alphabet=alphabet,
            tuning_number=self.effort.tuning(label),
            match=match,
            sure=self.effort.for_bytes.sure,
        )
