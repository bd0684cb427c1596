"""What the encoder decided about a block. It heads the payload, and a decoder distrusts it."""

from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._bytecode import ByteCode
from skipcts.engines.format1.catalogue import CATALOGUE
from skipcts.engines.skipmix.patterns import MAX_TERMS, Pattern, Variable, describe
from skipcts.engines.skipmix.tuning import TUNINGS, Tuning
from skipcts.errors import SkipCTSError

MAX_KINDS = 8
MAX_PATTERNS = 61
MAX_STRIDE = 1 << 14
SPELLED_OUT = 127  # in place of a number in the catalogue


class Design(NamedTuple):
    """The shape of the model."""

    matches: tuple[int, ...]  # the bytes that each match model hashes: 1 to 16
    sets: int  # of mixer weights: 2 to 8
    inputs: int  # from each lane: 1 to 3
    switching: bool = False  # the lanes' switching mixture is one more input
    mixing: bool = True  # without the mixer, switching alone predicts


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

    def lane_names(self, number: int) -> list[str]:
        _, stride, far, patterns, _ = self.kinds[number]
        matches = [f"match of {length + 1} bytes or more" for length in self.design.matches]
        return matches + [describe(pattern, stride, far) for pattern in patterns]


def transfer(channel: Channel, plan: Plan | None) -> Plan:
    """Write `plan`, or read one if it is None."""
    design = _transfer_design(channel, plan.design if plan else Design((), 2, 2))
    count = _number(channel, len(plan.kinds) if plan else 0, 0, MAX_KINDS, "count of kinds")
    kinds = (_transfer_kind(channel, plan.kinds[k] if plan else None) for k in range(count))
    return Plan(design, tuple(kinds))


def _number(channel: Channel, value: int, low: int, high: int, name: str) -> int:
    found = low + channel.uniform(max(value - low, 0), (high - low).bit_length())
    if found > high:
        raise SkipCTSError(f"the stored {name} is {found}, above the limit of {high}")
    return found


def _transfer_design(channel: Channel, design: Design) -> Design:
    lengths = (design.matches + (1,) * 3)[: channel.uniform(len(design.matches), 2)]
    found = Design(
        tuple(_number(channel, length, 1, 16, "match length") for length in lengths),
        _number(channel, design.sets, 2, 8, "count of weight sets"),
        _number(channel, design.inputs, 1, 3, "count of inputs"),
        bool(channel.bit(design.switching)),
        bool(channel.bit(design.mixing)),
    )
    if found.switching and found.inputs == 1:
        raise SkipCTSError("the stored design has switching, but no maps to switch among")
    if not (found.switching or found.mixing):
        raise SkipCTSError("the stored design has neither switching nor a mixer")
    return found


def _transfer_kind(channel: Channel, kind: Kind | None) -> Kind:
    code = ByteCode.transfer(channel, kind.code if kind else None)
    given = kind.patterns if kind else ((),) * MAX_PATTERNS
    count = _number(channel, len(given), 1, MAX_PATTERNS, "count of patterns")
    patterns = tuple(_transfer_pattern(channel, pattern) for pattern in given[:count])
    stride, far = (kind.stride, kind.far) if kind else (1, 1)
    if any(variable >= Variable.ABOVE for pattern in patterns for variable, _ in pattern):
        stride, far = (_number(channel, lag, 1, MAX_STRIDE, "stride") for lag in (stride, far))
    else:
        stride = far = 1
    number = channel.uniform(kind.tuning_number if kind else 0, 4)
    if number >= len(TUNINGS):
        raise SkipCTSError(f"the stored tuning number {number} is unknown")
    return Kind(code, stride, far, patterns, number)


def _transfer_pattern(channel: Channel, pattern: Pattern) -> Pattern:
    number = channel.uniform(CATALOGUE.index(pattern) if pattern in CATALOGUE else SPELLED_OUT, 7)
    if number < len(CATALOGUE):
        return CATALOGUE[number]
    if number != SPELLED_OUT:
        raise SkipCTSError(f"the stored pattern number {number} is not in the catalogue")
    terms = (pattern + ((0, 0),) * MAX_TERMS)[: channel.uniform(len(pattern), 2)]
    return tuple(
        (
            _number(channel, variable, 0, max(Variable), "pattern variable"),
            channel.uniform(mask, 64),
        )
        for variable, mask in terms
    )
