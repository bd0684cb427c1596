"""The recipe of skipmix: what the encoder decided about a block. A decoder distrusts it."""

from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._bytecode import ByteCode
from skipcts.engines._engine import Engine
from skipcts.engines.fields import RecipeFields
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix._model import Model
from skipcts.engines.skipmix.patterns import Pattern, Variable, describe, transfer_pattern
from skipcts.engines.skipmix.tuning import TUNINGS, Tuning
from skipcts.errors import SkipCTSError

MAX_KINDS = 8
MAX_PATTERNS = 61
MAX_STRIDE = 1 << 14


class Design(NamedTuple):
    """The shape of the model."""

    matches: tuple[int, ...]  # the bytes that each match model hashes: 1 to 16
    sets: int  # of mixer weights: 2 to 8
    inputs: int  # from each lane: 1 to 3
    switching: bool = False  # the lanes' switching mixture is one more input
    mixing: bool = True  # without the mixer, switching alone predicts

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


class Kind(NamedTuple):
    """How one kind of data is modelled."""

    code: ByteCode
    stride: int
    far: int
    patterns: tuple[Pattern, ...]
    tuning_number: int

    def tuning(self) -> Tuning:
        return TUNINGS[self.tuning_number]


class Plan(NamedTuple):
    design: Design
    kinds: tuple[Kind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, plan: "Plan | None") -> "Plan":
        design = (plan.design if plan else Design((), 2, 2)).transfer(fields)
        count = fields.number("count of kinds", len(plan.kinds) if plan else 0, 0, MAX_KINDS)
        kinds = (_transfer_kind(fields, plan.kinds[k] if plan else None) for k in range(count))
        return cls(design, tuple(kinds))

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return Model(channel, data, self, table)

    def work(self) -> int:
        return max((len(kind.patterns) for kind in self.kinds), default=1)

    def lane_names(self, number: int) -> list[str]:
        kind = self.kinds[number]
        matches = [f"match of {length + 1} bytes or more" for length in self.design.matches]
        return matches + [describe(pattern, kind.stride, kind.far) for pattern in kind.patterns]


def transfer_strides(
    fields: RecipeFields, patterns: tuple[Pattern, ...], kind: Kind | None
) -> tuple[int, int]:
    """They are stored only if a pattern uses them."""
    used = {variable for pattern in patterns for variable, _ in pattern}
    if not any(Variable.ABOVE <= variable <= Variable.TREND for variable in used):
        return 1, 1
    stride = fields.number("stride", kind.stride if kind else 1, 1, MAX_STRIDE)
    return stride, fields.number("stride", kind.far if kind else 1, 1, MAX_STRIDE)


def _transfer_kind(fields: RecipeFields, kind: Kind | None) -> Kind:
    code = ByteCode.transfer(fields.channel, kind.code if kind else None)
    given = kind.patterns if kind else ((),) * MAX_PATTERNS
    count = fields.number("count of patterns", len(given), 1, MAX_PATTERNS)
    patterns = tuple(transfer_pattern(fields, pattern) for pattern in given[:count])
    strides = transfer_strides(fields, patterns, kind)
    tuning = fields.choice("tuning number", kind.tuning_number if kind else 0, len(TUNINGS), bits=6)
    return Kind(code, *strides, patterns, tuning)
