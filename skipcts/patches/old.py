"""The old version as a patch sees it, and what of it primes the model of the remainder."""

from collections.abc import Sequence
from typing import NamedTuple

from skipcts.format.limits import MOST_PRIMED
from skipcts.patches.echoes import Echo, gaps_of
from skipcts.units import KIB

# About so many bytes in all are taught from either side of the gaps, within limits for each side.
MARGINS = 512 * KIB
LEAST_MARGIN = 16
MOST_MARGIN = KIB


class Old(NamedTuple):
    """Positions in it count through both parts."""

    content: bytes  # the dictionary's
    opened: bytes = b""  # the patch's sources, end to end

    def size(self) -> int:
        return len(self.content) + len(self.opened)

    def view(self, start: int, end: int) -> memoryview:
        """As much of the range as lies in the part where it starts."""
        edge = len(self.content)
        if start < edge:
            return memoryview(self.content)[start:end]
        return memoryview(self.opened)[start - edge : end - edge]

    def holds(self, echo: Echo) -> bool:
        edge = len(self.content)
        return 0 <= echo.source < echo.source_end() <= (edge if echo.source < edge else self.size())

    def teaching(self, echoes: Sequence[Echo], size: int) -> bytes:
        """What stood where each gap of the block now does. It follows the dictionary in priming."""
        gaps = list(gaps_of(echoes, size))
        margin = min(max(MARGINS // max(len(gaps), 1), LEAST_MARGIN), MOST_MARGIN)
        parts, taught = list[memoryview](), 0
        for gap in sorted(gaps, key=lambda each: each.source):
            start, end = max(gap.source - margin, taught), gap.source + gap.end - gap.start + margin
            if start < end:
                parts.append(self.view(start, end)[-MOST_PRIMED:])
                taught = end
        return b"".join(parts)[-MOST_PRIMED:]
