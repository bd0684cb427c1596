"""The recipe of a log, which must be chosen before its lines are known. It is free to change."""

import string
from typing import NamedTuple

from skipcts.contexts.patterns import Pattern, back, order, part
from skipcts.contexts.patterns import Variable as V
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.engines.mixing.skipmix import SkipMixRecipe
from skipcts.engines.pages.recipe import PageKind, PageRecipe
from skipcts.engines.pages.tree_recipe import TreeRecipe
from skipcts.engines.recipe import Recipe
from skipcts.format.alphabets import ALPHABETS
from skipcts.planning import memory
from skipcts.planning.fit.branches import AFTER_3, CHARACTERS, COLUMN_AND_ABOVE
from skipcts.planning.fit.catalogue import LAST_WORD, WORD
from skipcts.planning.fit.codes import TEXT_ALPHABET, complete_code_for
from skipcts.planning.fit.levels import EFFORTS
from skipcts.planning.fit.page_codes import ordered_pages
from skipcts.planning.fit.page_levels import PAGE_EFFORTS
from skipcts.planning.fit.tree_kinds import TEXT_TUNING
from skipcts.planning.labels import BINARY
from skipcts.planning.planner import planner_for
from skipcts.planning.spans import Span
from skipcts.planning.survey._survey import histogram
from skipcts.settings.base import Settings
from skipcts.settings.lattice import CTSSettings
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.units import MIB

# A stand-in for the lines, from which a byte code is made. Any byte can come.
TYPICAL = (
    bytes(range(256))
    + (string.printable + 3 * string.ascii_lowercase + 8 * string.digits + 4 * " ./:-").encode()
    * 16
)
TEXT = BINARY._replace(text=True)
TABLE = 32 * MIB  # besides the block. A program that logs should stay small
MATCH, SURE = 4, 8

# A level takes the start of these.
FIELD_ABOVE = part(V.FIELD, 0x1FF00FF)
PATTERNS = (
    part(V.AFTER_3, 0xFFFF),
    CHARACTERS[4] + WORD,
    FIELD_ABOVE,
    order(5),
    WORD + back(1),
    CHARACTERS[6],
    COLUMN_AND_ABOVE,
    order(2),
    order(3),
    order(1),
    WORD + LAST_WORD + back(1),
)
# The default's tree is a chain of splits, and skips from its root.
SPLITS = (CHARACTERS[2], back(1), back(2), back(3, 4), back(5, 6))
SKIPS = (COLUMN_AND_ABOVE, AFTER_3, FIELD_ABOVE)


class LogPlan(NamedTuple):
    recipe: Recipe
    table: int


def plan_log(settings: Settings) -> LogPlan:
    size = settings.block_size
    planner = planner_for(settings, size)
    table = memory.table_size(settings, min(planner.table_wanted(size), size + TABLE))
    if isinstance(settings, SkipMixSettings):
        return LogPlan(_for_level(settings.level), table)
    if isinstance(settings, CTSSettings) and settings.fitted:
        skips = SKIPS if settings.skips else ()
        parents = (*range(len(SPLITS) - 1), *[0] * len(skips))
        kind = _on_pages(SPLITS + skips, TEXT_TUNING, parents)
        return LogPlan(TreeRecipe(True, 1, (kind,), settings.switching), table)
    return LogPlan(planner.fit(TYPICAL, {BINARY: [Span(0, len(TYPICAL))]}), table)


def _for_level(level: int) -> Recipe:
    if level in PAGE_EFFORTS:
        on_pages = PAGE_EFFORTS[level]
        kind = _on_pages(PATTERNS[: on_pages.for_bytes.contexts], on_pages.tuning(TEXT))
        return PageRecipe(on_pages.rich, 1, (kind,))
    effort = EFFORTS[level]
    mixed = MixingKind(
        patterns=PATTERNS[: effort.pattern_count(TEXT)],
        code=complete_code_for(TYPICAL, TEXT_ALPHABET),
        alphabet=TEXT_ALPHABET,
        tuning_number=effort.tuning(TEXT),
    )
    return SkipMixRecipe(effort.design(), (mixed,))


def _on_pages(
    patterns: tuple[Pattern, ...], tuning: int, parents: tuple[int, ...] = ()
) -> PageKind:
    return PageKind(
        patterns=patterns,
        parents=parents,
        pages=ordered_pages(histogram(TYPICAL), ALPHABETS[TEXT_ALPHABET]),
        alphabet=TEXT_ALPHABET,
        tuning_number=tuning,
        match=MATCH,
        sure=SURE,
    )
