"""skipmix's choices for a dictionary of plain content. Nothing stores them, so they are frozen."""

from bisect import bisect_left
from collections import Counter
from itertools import accumulate

from skipcts.contexts.patterns import Variable, back, order, part
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.format._bytecode import ByteCode
from skipcts.units import KIB

MATCHES, SETS, INPUTS = (5,), 5, 2
PATTERNS = (
    *map(order, (1, 2, 3, 4, 6)),
    part(Variable.WORD) + back(1),
    part(Variable.FIELD, 0xFFFF),
)
TUNING = 2
# In the byte code, every byte counts as if it filled at least one part in this many.
RAREST = 16 * KIB


def kind_for(content: bytes) -> MixingKind:
    return MixingKind(code=halving_code(content), patterns=PATTERNS, tuning_number=TUNING)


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
