"""Gives a kind of data its pages, its match and a grown tree, by the size of its block."""

from dataclasses import replace
from typing import NamedTuple

from skipcts.contexts.sources import INDENTED_JSON, XML
from skipcts.engines.pages.recipe import PageKind
from skipcts.format.segments import Data
from skipcts.planning.fit.branches import offers_for
from skipcts.planning.fit.growth import STEP_MEMORY, Grower, Limits
from skipcts.planning.fit.kinds import LINK_SHARE, filtered, outline
from skipcts.planning.fit.page_codes import fit_pages, ordered_pages
from skipcts.planning.fit.page_kinds import PageFitting
from skipcts.planning.fit.page_levels import ForBytes, ForNumbers, PageEffort
from skipcts.planning.labels import Label
from skipcts.planning.spans import Span, total
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.settings.base import Settings
from skipcts.settings.lattice import CTSSettings
from skipcts.units import KIB, MIB

TEXT_TUNING, BINARY_TUNING, NUMBERS_TUNING = range(3)
LINKS = 3
BASES_MATCH = 10
# In text a split gains more from more data than a skip does, and leads on to further splits. Trials
# switch, so they overrate a skip all the more for a model that does not.
TEXT_SKIP_WORTH, UNSWITCHED_SKIP_WORTH = 0.6, 0.2
# A sample has at most one step for each so many bytes of its kind. The kinds share a block's steps,
# but each may have the second figure, and has the third however small it is.
SAMPLE_SHARE, MOST_STEPS, FEW_STEPS, FEWEST_STEPS = 4, 48_000, 6000, 2000
BYTE_TIME, GATE_TIME, STEP_TIME = 450, 40, 330  # a byte takes the second, and its steps the third
# The time that growing takes: for each step of the sample, and more for each pattern on offer.
GROWTH_SETUP, STUDY_TIME, BRANCH_TIME = 1_000_000, 900, 110
KEYED_SHARE = 0.45  # records that spell out their keys are this much quicker than a sample shows
FEWEST_SAMPLES = 800  # of an array, however short the time is


class TreeEffort(NamedTuple):
    parts: int
    sure: int  # the gate's threshold
    text_match: int
    binary_match: int
    least_gain: float
    table_ratio: int  # table bytes for each byte of input
    thinning: int  # of the curves
    ordered: bool  # whether the pages keep the bytes in order, which takes more steps

    def fitting(self, settings: Settings) -> PageFitting:
        """Its counts of contexts are only for judging whether some bytes are an array."""
        for_bytes = ForBytes(5, 0, 0, 0, 0, self.sure)
        for_numbers = ForNumbers(contexts=3, taps=24, thinning=self.thinning)
        effort = PageEffort(
            True, self.parts, self.table_ratio, 1, LINK_SHARE, BYTE_TIME, for_bytes, for_numbers
        )
        return PageFitting(settings, effort, ordered_pages if self.ordered else fit_pages)

    def match(self, label: Label) -> int:
        if label.bases:
            return BASES_MATCH
        return self.text_match if label.text else self.binary_match


# By the least size of a block. The rows can be retuned.
# fmt: off
TREE_EFFORTS = {
    #                     parts sure matches least gain table thinning ordered
    0:         TreeEffort(1,    16,  4, 3,   0.001,     64,   0,       True),
    256 * KIB: TreeEffort(1,    24,  6, 4,   0.001,     64,   0,       True),
    2 * MIB:   TreeEffort(2,    64,  6, 4,   0.002,     32,   2,       False),
}
# fmt: on


def effort_for(size: int) -> TreeEffort:
    return TREE_EFFORTS[max(least for least in TREE_EFFORTS if least <= size)]


def grown_kind(
    data: Data,
    spans: list[Span],
    label: Label,
    settings: CTSSettings,
    most_skips: int,
    allowance: Allowance,
) -> PageKind:
    effort, size = effort_for(len(data)), total(spans)
    if label.table and label.table.is_nested:  # a tree has too few nodes to serve every column
        label = label._replace(table=None)
    if label.table and label.table.separator in (INDENTED_JSON, XML):
        allowance.scale(KEYED_SHARE)
    if label.array:
        kind = effort.fitting(settings).kind_of_numbers(label.array)
        kind = replace(kind, tuning_number=NUMBERS_TUNING)
        data, has_records = filtered(data, spans, kind.filter), False
    else:
        data = filtered(data, spans, label.code)
        bare, has_records = outline(data, spans, label, LINKS, allowance)
        kind = effort.fitting(settings).with_pages(bare, data, spans, label, effort.match(label))
        kind = replace(kind, tuning_number=TEXT_TUNING if label.text else BINARY_TUNING)
    share = max(MOST_STEPS * size // len(data), FEW_STEPS)
    steps = max(min(size // SAMPLE_SHARE, share), FEWEST_STEPS)
    offers = offers_for(label, has_records)
    affordable = allowance.affords(
        Price(GROWTH_SETUP, STUDY_TIME + BRANCH_TIME * len(offers.branches))
    )
    least = FEWEST_SAMPLES if label.array else FEWEST_STEPS
    steps = min(steps, max(affordable, least), settings.table_room() // STEP_MEMORY)
    steps_per_byte = (allowance.byte_time - GATE_TIME) / STEP_TIME
    worth = _skip_worth(label, settings)
    limits = Limits(most_skips, worth, steps, affordable, steps_per_byte, effort.least_gain)
    return Grower(kind, data, offers, limits).grow(spans)


def _skip_worth(label: Label, settings: CTSSettings) -> float:
    if not settings.switching:
        return UNSWITCHED_SKIP_WORTH
    return TEXT_SKIP_WORTH if label.text else 1
