"""The effort of each level that uses the page engine. Its rows can be retuned."""

from typing import NamedTuple

from skipcts.planning.labels import Label
from skipcts.planning.survey.allowance import Price

TRIAL_SETUP, ONE_PART_TIME = 1_400_000, 1.2


class ForBytes(NamedTuple):
    contexts: int
    fitted_text: int  # how many of those are chosen by a trial, for text
    fitted_binary: int
    candidates: int  # that they are chosen from
    share: int  # that trial has one part in this many of a kind
    sure: int  # the gate's threshold


class ForNumbers(NamedTuple):
    contexts: int
    taps: int
    thinning: int


class PageEffort(NamedTuple):
    rich: bool
    parts: int
    table_ratio: int  # table bytes for each byte of input
    leap: int  # the survey looks at one chunk in this many, while they are alike
    link_share: int  # links are chosen on one part in this many of a table
    byte_time: int  # as an Allowance counts
    for_bytes: ForBytes
    for_numbers: ForNumbers

    def price(self) -> Price:
        """Of coding a sample, which is in one part."""
        return Price(TRIAL_SETUP, ONE_PART_TIME * self.byte_time)

    def tuning(self, label: Label) -> int:
        """The row of the engine's TUNINGS."""
        first = 3 if self.rich else 0
        if label.array:
            return first + 2
        return first if label.text else first + 1


# At this level skipmix is the better trade, unless this share of a block is text.
FOR_TEXT_ALONE, TEXT_SHARE = 6, 0.9

# fmt: off
PAGE_EFFORTS = {
    1: PageEffort(False, 4,  6, 4, 32,  85, ForBytes(3, 0, 2, 13, 512, 640), ForNumbers(1, 12, 3)),
    2: PageEffort(False, 4,  8, 4, 16, 100, ForBytes(4, 1, 2, 28, 512, 100), ForNumbers(2, 12, 2)),
    3: PageEffort(True,  4, 10, 4, 16, 140, ForBytes(5, 1, 3, 28, 256, 100), ForNumbers(3, 16, 2)),
    4: PageEffort(True,  2, 16, 1, 16, 180, ForBytes(5, 1, 3, 35, 192,  50), ForNumbers(4, 24, 2)),
    5: PageEffort(True,  2, 20, 1, 16, 240, ForBytes(8, 3, 6, 72, 128,  20), ForNumbers(6, 24, 1)),
    6: PageEffort(True,  1, 20, 1, 16, 330, ForBytes(8, 3, 6, 72,  64,   8), ForNumbers(6, 24, 1)),
}
# fmt: on
