"""Reads the plan that heads a skipmix payload of format 1."""

from skipcts.engines._bytecode import ByteCode
from skipcts.engines.fields import RecipeFields
from skipcts.engines.format1.catalogue import CATALOGUE
from skipcts.engines.skipmix.patterns import Pattern
from skipcts.engines.skipmix.plan import MAX_PATTERNS, Design, Kind, Plan, transfer_strides
from skipcts.errors import SkipCTSError

SPELLED_OUT = 127  # in place of a number in the catalogue
MAX_KINDS = 8
LAST_VARIABLE = 18
LAST_TUNING = 5


def read_plan(fields: RecipeFields) -> Plan:
    design = Design((), 2, 2).transfer(fields)
    count = fields.number("count of kinds", 0, 0, MAX_KINDS)
    return Plan(design, tuple(_read_kind(fields) for _ in range(count)))


def _read_kind(fields: RecipeFields) -> Kind:
    code = ByteCode.transfer(fields.channel, None)
    count = fields.number("count of patterns", 0, 1, MAX_PATTERNS)
    patterns = tuple(_read_pattern(fields) for _ in range(count))
    strides = transfer_strides(fields, patterns, None)
    return Kind(code, *strides, patterns, fields.number("tuning number", 0, 0, LAST_TUNING, bits=4))


def _read_pattern(fields: RecipeFields) -> Pattern:
    uniform = fields.channel.uniform
    number = uniform(0, 7)
    if number < len(CATALOGUE):
        return CATALOGUE[number]
    if number != SPELLED_OUT:
        raise SkipCTSError(f"the stored pattern number {number} is not in the catalogue")
    return tuple(
        (fields.number("pattern variable", 0, 0, LAST_VARIABLE), uniform(0, 64))
        for _ in range(uniform(0, 2))
    )
