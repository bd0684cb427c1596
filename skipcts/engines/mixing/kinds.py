"""A kind of data as the two mixing engines model it, and how their recipes store a list of them."""

from dataclasses import dataclass, replace

from skipcts.contexts.kinds import Kind, transfer_patterns, transfer_sources
from skipcts.errors import SkipCTSError
from skipcts.format._bytecode import ByteCode
from skipcts.format.alphabets import ALPHABETS
from skipcts.format.fields import RecipeFields
from skipcts.format.limits import MAX_KINDS

MAX_PATTERNS = 61


@dataclass(frozen=True, kw_only=True)
class MixingKind(Kind):
    code: ByteCode
    tuning_number: int = 0
    alphabet: int = 0  # the order that the code keeps bytes in

    def lanes(self) -> int:
        return len(self.patterns) + self.curve_count()


def transfer_kinds(
    fields: RecipeFields, kinds: tuple[MixingKind, ...] | None, tunings: int
) -> tuple[MixingKind, ...]:
    """`tunings` is how many the engine has."""
    count = 1 + fields.any_size("count of kinds", len(kinds) - 1 if kinds else 0, MAX_KINDS - 1)
    return tuple(_transfer_kind(fields, kinds[k] if kinds else None, tunings) for k in range(count))


def _transfer_kind(fields: RecipeFields, given: MixingKind | None, tunings: int) -> MixingKind:
    alphabet = fields.choice("alphabet", given.alphabet if given else 0, len(ALPHABETS), bits=3)
    code = ByteCode.transfer(fields.channel, given.code if given else None, ALPHABETS[alphabet])
    kind = transfer_patterns(
        fields, given or MixingKind(code=code, alphabet=alphabet), MAX_PATTERNS
    )
    tuning = fields.choice("tuning number", kind.tuning_number, tunings, bits=6)
    kind = transfer_sources(fields, replace(kind, tuning_number=tuning))
    if kind.numbers and alphabet:
        raise SkipCTSError("the stored recipe has curves for what are not ranks")
    return kind
