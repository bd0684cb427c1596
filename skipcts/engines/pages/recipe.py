"""The recipe of the page engine. A decoder distrusts it."""

from dataclasses import dataclass, replace
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.contexts.kinds import Kind, transfer_patterns, transfer_sources
from skipcts.contexts.patterns import Variable
from skipcts.engines._engine import Engine
from skipcts.engines.pages._engine import PageEngine
from skipcts.engines.pages.pages import Pages, transfer_pages
from skipcts.engines.pages.tuning import TUNINGS, Tuning
from skipcts.engines.recipe import Recipe
from skipcts.errors import SkipCTSError
from skipcts.format.alphabets import ALPHABETS
from skipcts.format.fields import RecipeFields
from skipcts.format.limits import MAX_KINDS
from skipcts.format.segments import Data
from skipcts.transforms.filters import Filter

MAX_CONTEXTS = 8
MAX_PARTS = 4
# These variables are hashes, so their lower halves are enough.
HASHES = {
    Variable.WORD,
    Variable.LAST_WORD,
    Variable.EARLIER_WORD,
    Variable.CELL,
    Variable.LINK_1,
    Variable.LINK_2,
    Variable.LINK_3,
    Variable.SO_FAR,
}


@dataclass(frozen=True, kw_only=True)
class PageKind(Kind):
    pages: Pages = ()
    alphabet: int = 0  # the order that the pages mostly keep bytes in
    tuning_number: int = 0
    match: int = 1  # the bytes that the match hashes
    sure: int = 0  # the gate codes a byte alone if its match is wrong less often, out of 4096
    thinning: int = 0  # its curve learns from one sample in 2 to this power

    def words(self) -> dict[int, list[int]]:
        """Each half of a variable that is used, by its number, with each context's mask of it."""
        words: dict[int, list[int]] = {}
        for context, pattern in enumerate(self.contexts()):
            for variable, mask in pattern:
                high, low = divmod(mask, 1 << 32)
                for number, half in enumerate([low] if variable in HASHES else [low, high]):
                    if half:
                        masks = words.setdefault(2 * variable + number, [0] * MAX_CONTEXTS)
                        masks[context] |= half
        return words


@dataclass(frozen=True)
class PageRecipe(Recipe):
    rich: bool  # two ways in the table, three sets of weights, and the lines' last leaves
    parts: int  # that are coded in lockstep
    kinds: tuple[PageKind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        given = recipe or cls(False, 1, ())
        rich, parts = fields.flag(given.rich), fields.number("parts", given.parts, 1, MAX_PARTS)
        return cls(rich, parts, transfer_kinds(fields, recipe, len(TUNINGS)))

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return PageEngine(channel, data, self, table)

    def work(self) -> int:
        return max(kind.work() for kind in self.kinds)

    def filters(self) -> list[Filter | None]:
        return [kind.filter for kind in self.kinds]

    def suits_logs(self) -> bool:
        return self.parts == 1 and super().suits_logs()

    def tuning(self, kind: PageKind) -> Tuning:
        return TUNINGS[kind.tuning_number]


def transfer_kinds(
    fields: RecipeFields, recipe: PageRecipe | None, tunings: int
) -> tuple[PageKind, ...]:
    """`tunings` is how many the engine has."""
    given = recipe.kinds if recipe else (PageKind(),) * MAX_KINDS
    count = 1 + fields.any_size("count of kinds", len(given) - 1, MAX_KINDS - 1)
    return tuple(_transfer_kind(fields, kind, tunings) for kind in given[:count])


def _transfer_kind(fields: RecipeFields, kind: PageKind, tunings: int) -> PageKind:
    kind = transfer_sources(fields, transfer_patterns(fields, kind, MAX_CONTEXTS))
    tuning = fields.choice("tuning number", kind.tuning_number, tunings, bits=6)
    kind = replace(kind, tuning_number=tuning)
    if kind.numbers:
        if kind.curve_count() > 1:
            raise SkipCTSError("the stored recipe has more than one curve for a kind")
        return replace(kind, thinning=fields.number("thinning", kind.thinning, 0, 7))
    match = fields.number("match length", kind.match, 1, 16)
    sure = fields.number("gate", kind.sure, 0, 1023)
    alphabet = fields.choice("alphabet", kind.alphabet, len(ALPHABETS), bits=3)
    pages = transfer_pages(fields, kind.pages, ALPHABETS[alphabet])
    return replace(kind, match=match, sure=sure, alphabet=alphabet, pages=pages)
