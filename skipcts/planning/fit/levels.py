"""The effort of each level. A decoder reads the recipe instead, so rows can be retuned."""

from typing import NamedTuple

from skipcts.engines.mixing.skipmix import Design
from skipcts.planning.labels import Label
from skipcts.planning.survey.allowance import Price
from skipcts.units import GIB, KIB, MIB


class Tunings(NamedTuple):
    """Rows of skipmix's TUNINGS."""

    text: int
    binary: int
    numbers: int


TUNINGS_BY_INPUTS = {1: Tunings(0, 1, 6), 2: Tunings(7, 8, 9), 3: Tunings(10, 11, 12)}
# From this size on, text repays longer contexts, a larger table and more sets of weights.
HUGE_TEXT = 4 * MIB
HUGE_TEXT_SETS = {1: 5, 2: 6, 3: 8}  # by the inputs from each lane
# The start of a block meets new contexts more often, so this much of it gets extra room.
BLOCK_START = 256 * KIB
FEW_PATTERNS = 4
TRIAL_SETUP = 500_000


class Effort(NamedTuple):
    matches: tuple[int, ...]  # the bytes that each match hashes
    sets: int  # of mixer weights
    inputs: int  # from each lane
    fixed: int  # patterns that text always gets; binary data gets half as many
    fitted: int  # patterns chosen for each kind
    candidates: int  # that they are chosen from
    sample: int  # bytes of each kind that they are chosen on
    shortest_copy: int  # a repeat this long bypasses the model
    table_ratio: int  # table bytes for each byte of input
    curves: int  # for an array of numbers
    finals: int  # maps after the mixer
    byte_time: int  # as an Allowance counts
    room: int = GIB  # the most memory that a trial's tables may take

    def pattern_count(self, label: Label) -> int:
        """With too few, other data than text comes out larger than from LZ."""
        count = self.fixed + self.fitted
        return count + 1 if count <= FEW_PATTERNS and not (label.text or label.array) else count

    def price(self) -> Price:
        """Of coding a sample."""
        return Price(TRIAL_SETUP, self.byte_time)

    def tuning(self, label: Label) -> int:
        tunings = TUNINGS_BY_INPUTS[self.inputs]
        if label.array:
            return tunings.numbers
        return tunings.text if label.text else tunings.binary

    def table_wanted(self, size: int) -> int:
        at_the_start = min(size, BLOCK_START) * max(3 * self.table_ratio, 40)
        return size * self.table_ratio + at_the_start + max(size - HUGE_TEXT, 0) * 4

    def kind_memory(self) -> int:
        """Mostly its sets of weights, its final maps and its curves."""
        return 1536 * KIB if self.finals > 1 else 256 * KIB

    def design(self) -> Design:
        return Design(self.matches, self.sets, self.inputs, finals=self.finals)


# fmt: off
EFFORTS = {
    #         matches sets inputs fixed fitted candidates sample    copy  table curves finals time
    1: Effort((5,),    2,   1,     2,    1,     13,        6 * KIB,  192,    8,  1,     0,    250),
    2: Effort((6,),    2,   1,     3,    1,     28,        8 * KIB,  192,   16,  1,     0,    300),
    3: Effort((6,),    3,   1,     3,    2,     28,        8 * KIB,  256,   24,  1,     1,    390),
    4: Effort((6,),    3,   2,     3,    2,     35,        8 * KIB,  384,   40,  1,     1,    450),
    5: Effort((6,),    3,   2,     4,    2,     35,        8 * KIB,  512,   60,  2,     1,    520),
    6: Effort((6,),    6,   2,     4,    3,     43,       18 * KIB, 1024,   64,  2,     1,    600),
    7: Effort((12, 4), 6,   2,     5,    6,     54,       24 * KIB, 1024,   96,  2,     2,    900),
    8: Effort((12, 4), 8,   3,     6,    8,     72,       36 * KIB, 2048,  128,  3,     2,   1100),
    9: Effort((12, 4), 8,   3,     6,   16,     99,       24 * KIB, 4096,  160,  3,     2,   1350),
}
# fmt: on
