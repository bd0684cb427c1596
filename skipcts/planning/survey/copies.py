"""Takes out of each block what it repeats from earlier blocks."""

from collections.abc import Sequence

from skipcts.format.segments import FAR_COPY, Body, Range, Segment, pack_copies
from skipcts.planning.spans import Copy, Span, at_least, uncovered, without
from skipcts.planning.survey._history import History

# A copy costs about six bytes and interrupts the model, so a short one does not pay.
SHORTEST_FAR_COPY, FAR_SPACING = 256, 6


class CopyFinder:
    """It is shown the blocks of one stream, in order. Each search finds `most` copies at most."""

    def __init__(self, window: int, most: int, shortest_far: int = SHORTEST_FAR_COPY) -> None:
        self._window, self._most, self._shortest_far = window, most, shortest_far
        self._history: History | None = None
        self._last = b""  # joins the history only if another block follows

    def body_of(
        self, block: bytes, echoes: Sequence[Range] = (), streams: Sequence[Range] = ()
    ) -> Body:
        """No copy cuts into an echo, nor into a stream unless most of that is copied."""
        found: list[Copy] = []
        if self._last:
            found = self._with_last().find(block, self._shortest_far, self._most)
            found = at_least(self._shortest_far, without(found, echoes))
            found = _sparing(streams, found, self._shortest_far)
            block = _blanked(block, found)
        self._last = block if self._window else b""
        copies = (Segment(start, end, FAR_COPY, distance) for start, end, distance in found)
        return Body(block, pack_copies(copies))

    def has_started(self) -> bool:
        return bool(self._last)

    def pass_over(self, block: bytes) -> None:
        """One that follows those it was shown, and has no copies."""
        self._with_last()
        self._last = block

    def _with_last(self) -> History:
        self._history = self._history or History(self._window, FAR_SPACING)
        self._history.add(self._last)
        return self._history


def _sparing(streams: Sequence[Range], copies: list[Copy], shortest: int) -> list[Copy]:
    if not (streams and copies):
        return copies
    pairs = zip(streams, uncovered(streams, copies), strict=True)
    spared = [stream for stream, left in pairs if 2 * left > stream.end - stream.start]
    return at_least(shortest, without(copies, spared))


def _blanked(block: bytes, copies: list[Copy]) -> bytes:
    if not copies:
        return block
    view, blanked = memoryview(block), bytearray(len(block))
    for start, end in without([Span(0, len(block))], copies):
        blanked[start:end] = view[start:end]
    return bytes(blanked)
