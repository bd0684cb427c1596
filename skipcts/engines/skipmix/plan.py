"""The recipe of skipmix: what the encoder decided about a block. A decoder distrusts it."""

from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._bytecode import ByteCode
from skipcts.engines._engine import Engine
from skipcts.engines.alphabets import ALPHABETS
from skipcts.engines.fields import RecipeFields
from skipcts.engines.filters import Filter, Ranks, transfer_filter
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix._model import Model
from skipcts.engines.skipmix.patterns import Pattern, Variable, describe, transfer_pattern
from skipcts.engines.skipmix.sources import Numbers, Table
from skipcts.engines.skipmix.tuning import TUNINGS, Tuning
from skipcts.errors import SkipCTSError

MAX_KINDS = 28
MAX_PATTERNS = 61
MAX_STRIDE = 1 << 14
MAX_PRIMED_WORK = 96  # level 9 has 81, on images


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


class Kind(NamedTuple):
    """How one kind of data is modelled."""

    code: ByteCode
    stride: int
    far: int
    patterns: tuple[Pattern, ...]
    tuning_number: int
    alphabet: int = 0  # the order that the code keeps bytes in
    filter: Filter | None = None
    numbers: Numbers | None = None
    table: Table | None = None
    parents: tuple[int, ...] = ()  # in a tree, of the nodes after the root

    def lanes(self) -> int:
        return len(self.patterns) + (len(self.numbers.curves) if self.numbers else 0)


class Plan(NamedTuple):
    design: Design
    kinds: tuple[Kind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, plan: "Plan | None") -> "Plan":
        given = plan.design if plan else Design((), 2, 2)
        design = given.transfer(fields)
        finals = fields.choice("count of final maps", given.finals, 3, bits=3)
        kinds = transfer_kinds(fields, plan.kinds if plan else None, len(TUNINGS))
        return cls(design._replace(finals=finals), kinds)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return Model(channel, data, self, table)

    def work(self) -> int:
        return work_of(self.kinds)

    def may_be_primed(self) -> bool:
        return self.work() <= MAX_PRIMED_WORK

    def filters(self) -> list[Filter | None]:
        return [kind.filter for kind in self.kinds]

    def tuning(self, kind: Kind) -> Tuning:
        return TUNINGS[kind.tuning_number]

    def lane_names(self, number: int) -> list[str]:
        kind = self.kinds[number]
        names = [f"match of {length + 1} bytes or more" for length in self.design.matches]
        names += [describe(pattern, kind.stride, kind.far) for pattern in kind.patterns]
        curves = kind.numbers.curves if kind.numbers else ()
        return names + [f"least squares over {len(curve.taps)} numbers" for curve in curves]


def work_of(kinds: tuple[Kind, ...]) -> int:
    def work(kind: Kind) -> int:
        curves = kind.numbers.curves if kind.numbers else ()
        return len(kind.patterns) + sum(len(curve.taps) ** 2 // 32 for curve in curves)

    return max(map(work, kinds), default=1)


def transfer_strides(
    fields: RecipeFields, patterns: tuple[Pattern, ...], kind: Kind | None
) -> tuple[int, int]:
    """They are stored only if a pattern uses them."""
    used = {variable for pattern in patterns for variable, _ in pattern}
    if not any(Variable.ABOVE <= variable <= Variable.TREND for variable in used):
        return 1, 1
    stride = fields.number("stride", kind.stride if kind else 1, 1, MAX_STRIDE)
    return stride, fields.number("stride", kind.far if kind else 1, 1, MAX_STRIDE)


def transfer_kinds(
    fields: RecipeFields, kinds: tuple[Kind, ...] | None, tunings: int
) -> tuple[Kind, ...]:
    count = 1 + fields.any_size("count of kinds", len(kinds) - 1 if kinds else 0, MAX_KINDS - 1)
    return tuple(_transfer_kind(fields, kinds[k] if kinds else None, tunings) for k in range(count))


def _transfer_kind(fields: RecipeFields, kind: Kind | None, tunings: int) -> Kind:
    alphabet = fields.choice("alphabet", kind.alphabet if kind else 0, len(ALPHABETS), bits=3)
    code = ByteCode.transfer(fields.channel, kind.code if kind else None, ALPHABETS[alphabet])
    given = kind or Kind(code, 1, 1, ((),) * MAX_PATTERNS, 0)
    count = fields.number("count of patterns", len(given.patterns), 1, MAX_PATTERNS)
    patterns = tuple(transfer_pattern(fields, pattern) for pattern in given.patterns[:count])
    stride, far = transfer_strides(fields, patterns, kind)
    tuning = fields.choice("tuning number", given.tuning_number, tunings, bits=6)
    chosen = transfer_filter(fields, given.filter)
    source = fields.choice(
        "kind of source", 1 if given.numbers else 2 if given.table else 0, 3, bits=3
    )
    numbers = (given.numbers or Numbers()).transfer(fields) if source == 1 else None
    table = (given.table or Table()).transfer(fields) if source == 2 else None
    if numbers and (alphabet or not isinstance(chosen, Ranks)):
        raise SkipCTSError("the stored recipe has curves for what are not ranks")
    return Kind(code, stride, far, patterns, tuning, alphabet, chosen, numbers, table)
