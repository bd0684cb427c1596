"""What a planner is given, and how it divides that."""

from typing import NamedTuple

from skipcts.format.segments import Segment
from skipcts.planning.labels import Claim, Label
from skipcts.planning.spans import Span

Kinds = dict[Label, list[Span]]  # where each kind of data lies, in the order of their numbers


class Buffer(NamedTuple):
    """The bytes that an engine will see. All positions in planning count from their start."""

    data: bytes  # the end of any dictionary, then the block's body
    primed: int  # how many of them are the dictionary's
    outside_copies: list[Segment]
    claims: list[Claim]  # arrays that no header in the data tells of


class Layout(NamedTuple):
    segments: list[Segment]
    kinds: Kinds
