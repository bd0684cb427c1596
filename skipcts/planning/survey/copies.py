"""Takes out of each block what it repeats from earlier blocks, or from a dictionary."""

from bisect import bisect_right
from collections.abc import Sequence

from skipcts.format.segments import DICTIONARY_COPY, FAR_COPY, Body, Segment, pack_copies
from skipcts.planning.spans import Copy, Range, Span, at_least, total, without
from skipcts.planning.survey._history import History

# A copy costs about six bytes and interrupts the model, so a short one does not pay. A patch is
# nearly all copies, whose distances are cheap, so there a shorter one does.
SHORTEST_FAR_COPY, FAR_SPACING = 256, 6
SHORTEST_DICTIONARY_COPY, DICTIONARY_SPACING = 48, 4
PATCH_SHARE = 0.9


def index_of(content: bytes) -> History:
    index = History(_span_of(content), DICTIONARY_SPACING)
    index.add(content)
    return index


def index_memory(content: bytes) -> int:
    """A copy of the content, and four bytes for each anchor."""
    return len(content) + 4 * (_span_of(content) >> DICTIONARY_SPACING)


def _span_of(content: bytes) -> int:
    return 1 << len(content).bit_length()


class CopyFinder:
    """It is shown the blocks of one stream, in order. Each search finds `most` copies at most."""

    def __init__(self, window: int, most: int, shortest_far: int = SHORTEST_FAR_COPY) -> None:
        self._window, self._most, self._shortest_far = window, most, shortest_far
        self._history: History | None = None
        self._last = b""  # joins the history only if another block follows

    def body_of(
        self, block: bytes, dictionary: History | None = None, streams: Sequence[Range] = ()
    ) -> Body:
        """No copy cuts into one of the `streams`, unless most of that is copied."""
        segments: list[Segment] = []
        if dictionary:
            found = dictionary.find(block, SHORTEST_DICTIONARY_COPY, self._most)
            if total(found) < PATCH_SHARE * len(block):
                found = at_least(SHORTEST_FAR_COPY, found)
            found = _sparing(streams, found, SHORTEST_DICTIONARY_COPY)
            segments += _as_segments(found, DICTIONARY_COPY)
            block = _blanked(block, found)
        if self._last:
            self._history = self._history or History(self._window, FAR_SPACING)
            self._history.add(self._last)
            found = self._history.find(block, self._shortest_far, self._most)
            found = at_least(self._shortest_far, without(found, segments))
            found = _sparing(streams, found, self._shortest_far)
            segments += _as_segments(found, FAR_COPY)
            block = _blanked(block, found)
        self._last = block if self._window else b""
        return Body(block, pack_copies(sorted(segments)))


def _sparing(streams: Sequence[Range], copies: list[Copy], shortest: int) -> list[Copy]:
    if not (streams and copies):
        return copies
    spans = [Span(each.start, each.end) for each in streams]
    starts, uncopied = [each.start for each in spans], [0] * len(spans)
    for start, end in without(spans, copies):
        uncopied[bisect_right(starts, start) - 1] += end - start
    pairs = zip(spans, uncopied, strict=True)
    spared = [span for span, left in pairs if 2 * left > span.end - span.start]
    return at_least(shortest, without(copies, spared))


def _as_segments(copies: list[Copy], type: int) -> list[Segment]:
    return [Segment(start, end, type, distance) for start, end, distance in copies]


def _blanked(block: bytes, copies: list[Copy]) -> bytes:
    if not copies:
        return block
    view, blanked = memoryview(block), bytearray(len(block))
    for start, end in without([Span(0, len(block))], copies):
        blanked[start:end] = view[start:end]
    return bytes(blanked)
