"""The recipe of skipmix. A decoder distrusts it."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.mixing import plain
from skipcts.engines.mixing._engines import SkipMix
from skipcts.engines.mixing.kinds import MixingKind, transfer_kinds
from skipcts.engines.mixing.skipmix_tuning import TUNINGS, Tuning
from skipcts.engines.recipe import MessageRecipe
from skipcts.errors import SkipCTSError
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.transforms.filters import Filter

# To undo a byte it saves some words, and a bucket for each of up to eight lines of each pattern.
SAVED_WORDS, SAVED_LINES = 96, 8 * 132


class Design(NamedTuple):
    """The shape of the model."""

    matches: tuple[int, ...]  # the bytes that each match model hashes: 1 to 16
    sets: int  # of mixer weights: 2 to 8
    inputs: int  # from each lane: 1 to 3
    switching: bool = False  # the lanes' switching mixture is one more input
    mixing: bool = True  # without the mixer, switching alone predicts
    finals: int = 0  # maps after the mixer: 0 to 2

    def transfer(self, fields: RecipeFields) -> "Design":
        count = fields.number("count of matches", len(self.matches), 0, 3)
        lengths = (*self.matches, 1, 1, 1)[:count]
        found = Design(
            tuple(fields.number("match length", length, 1, 16) for length in lengths),
            fields.number("count of weight sets", self.sets, 2, 8),
            fields.number("count of inputs", self.inputs, 1, 3),
            fields.flag(self.switching),
            fields.flag(self.mixing),
        )
        if found.switching and found.inputs == 1:
            raise SkipCTSError("the stored design has switching, but no maps to switch among")
        if not (found.switching or found.mixing):
            raise SkipCTSError("the stored design has neither switching nor a mixer")
        return found


@dataclass(frozen=True)
class SkipMixRecipe(MessageRecipe):
    design: Design
    kinds: tuple[MixingKind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        given = recipe.design if recipe else Design((), 2, 2)
        design = given.transfer(fields)
        finals = fields.choice("count of final maps", given.finals, 3, bits=3)
        kinds = transfer_kinds(fields, recipe.kinds if recipe else None, len(TUNINGS))
        return cls(design._replace(finals=finals), kinds)

    @classmethod
    def for_plain_content(cls, content: bytes) -> Self:
        return cls(Design(plain.MATCHES, plain.SETS, plain.INPUTS), (plain.kind_for(content),))

    @property
    def matches(self) -> tuple[int, ...]:
        return self.design.matches

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return SkipMix(channel, data, self, table)

    def work(self) -> int:
        return max((kind.work() for kind in self.kinds), default=1)

    def filters(self) -> list[Filter | None]:
        return [kind.filter for kind in self.kinds]

    def check_for_messages(self) -> None:
        if len(self.kinds) != 1 or self.has_filters():
            raise SkipCTSError("its recipe is not one for messages")
        if not self.kinds[0].code.is_complete():
            raise SkipCTSError("its byte code lacks some bytes")

    def undo_memory(self, table: int, size: int) -> int:
        buckets = size * len(self.kinds[0].patterns) * SAVED_LINES
        return min(buckets, table + table // 32) + size * SAVED_WORDS

    def tuning(self, kind: MixingKind) -> Tuning:
        return TUNINGS[kind.tuning_number]

    def lane_names(self, kind: MixingKind) -> list[str]:
        matches = [f"match of {length + 1} bytes or more" for length in self.matches]
        return [*matches, *map(kind.describe, kind.patterns), *kind.describe_curves()]


class CheckedSkipMixRecipe(SkipMixRecipe):
    """The same model, with checks in its payload, so that recovery can trust a part of it."""
