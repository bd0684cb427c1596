"""The model for messages when a dictionary is plain content. Nothing stores it, so it is frozen."""

from bisect import bisect_left
from collections import Counter
from itertools import accumulate

from skipcts.engines._bytecode import ByteCode
from skipcts.engines.dictionary import Model
from skipcts.engines.skipmix.patterns import Variable, back, order, part
from skipcts.engines.skipmix.plan import Design, Kind, Plan
from skipcts.units import KIB, MIB

PRIMED = MIB  # the end of the content, which the model learns
TABLE_RATIO, SMALLEST_TABLE = 64, 4 * MIB
DESIGN = Design(matches=(5,), sets=5, inputs=2)
PATTERNS = (
    *map(order, (1, 2, 3, 4, 6)),
    part(Variable.WORD) + back(1),
    part(Variable.FIELD, 0xFFFF),
)
TUNING = 2
SEPARATOR = ord("\n")
# In the byte code, every byte counts as if it filled at least one part in this many.
RAREST = 16 * KIB


def plain_model(content: bytes) -> tuple[bytes, Model]:
    """What to prime on, and the model."""
    content = content[-PRIMED:]
    plan = Plan(DESIGN, (Kind(halving_code(content), 1, 1, PATTERNS, TUNING),))
    return content, Model(plan, SMALLEST_TABLE + TABLE_RATIO * len(content), SEPARATOR, False)


def halving_code(content: bytes) -> ByteCode:
    """Each range of bytes is cut at the first place that has half of its weight before it."""
    counts = Counter(content)
    weights = (counts[byte] + len(content) // RAREST + 1 for byte in range(256))
    before, splits, ranges = [0, *accumulate(weights)], {}, [(0, 256)]
    for low, high in ranges:
        if high - low > 1:
            at = bisect_left(before, (before[low] + before[high]) / 2, low + 1, high - 1)
            splits[low, high] = at
            ranges += [(low, at), (at, high)]
    return ByteCode(list(range(256)), splits)
