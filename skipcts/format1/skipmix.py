"""Reads the recipe that heads a skipmix payload of format 1."""

from dataclasses import replace

from skipcts.contexts.kinds import transfer_strides
from skipcts.contexts.patterns import Pattern
from skipcts.engines.mixing.kinds import MAX_PATTERNS, MixingKind
from skipcts.engines.mixing.skipmix import Design, SkipMixRecipe
from skipcts.errors import SkipCTSError
from skipcts.format._bytecode import ByteCode
from skipcts.format.fields import RecipeFields
from skipcts.format1.catalogue import CATALOGUE

SPELLED_OUT = 127  # in place of a number in the catalogue
MAX_KINDS = 8
LAST_VARIABLE = 18
LAST_TUNING = 5


def read_recipe(fields: RecipeFields) -> SkipMixRecipe:
    design = Design((), 2, 2).transfer(fields)
    count = fields.number("count of kinds", 0, 0, MAX_KINDS)
    return SkipMixRecipe(design, tuple(_read_kind(fields) for _ in range(count)))


def _read_kind(fields: RecipeFields) -> MixingKind:
    code = ByteCode.transfer(fields.channel, None)
    count = fields.number("count of patterns", 0, 1, MAX_PATTERNS)
    patterns = tuple(_read_pattern(fields) for _ in range(count))
    kind = transfer_strides(fields, MixingKind(code=code, patterns=patterns))
    return replace(kind, tuning_number=fields.number("tuning number", 0, 0, LAST_TUNING, bits=4))


def _read_pattern(fields: RecipeFields) -> Pattern:
    uniform = fields.channel.uniform
    number = uniform(0, 7)
    if number < len(CATALOGUE):
        return tuple(CATALOGUE[number])
    if number != SPELLED_OUT:
        raise SkipCTSError(f"the stored pattern number {number} is not in the catalogue")
    return tuple(
        (fields.number("pattern variable", 0, 0, LAST_VARIABLE), uniform(0, 64))
        for _ in range(uniform(0, 2))
    )
