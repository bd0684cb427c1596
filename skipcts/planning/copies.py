"""Takes out of each block what it repeats from earlier blocks, or from a dictionary."""

from skipcts.engines._segments import DICTIONARY_COPY_TYPE, FAR_COPY_TYPE
from skipcts.engines.payload import Body, pack_copies
from skipcts.planning._history import History
from skipcts.planning.spans import without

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

    def __init__(self, window: int, most: int) -> None:
        self._window, self._most = window, most
        self._history: History | None = None
        self._last = b""  # joins the history only if another block follows

    def body_of(self, block: bytes, dictionary: History | None = None) -> Body:
        copies = []
        if dictionary:
            found = dictionary.find(block, SHORTEST_DICTIONARY_COPY, self._most)
            if sum(end - start for start, end, _ in found) < PATCH_SHARE * len(block):
                found = [copy for copy in found if copy[1] - copy[0] >= SHORTEST_FAR_COPY]
            copies = [(DICTIONARY_COPY_TYPE, *copy) for copy in found]
            block = _blanked(block, found)
        if self._last:
            self._history = self._history or History(self._window, FAR_SPACING)
            self._history.add(self._last)
            found = _apart_from(copies, self._history.find(block, SHORTEST_FAR_COPY, self._most))
            copies += [(FAR_COPY_TYPE, *copy) for copy in found]
            block = _blanked(block, found)
        self._last = block if self._window else b""
        return Body(block, pack_copies(sorted(copies, key=lambda copy: copy[1])))


def _blanked(block: bytes, copies: list[tuple[int, int, int]]) -> bytes:
    if not copies:
        return block
    view, blanked, done = memoryview(block), bytearray(len(block)), 0
    for start, end, _ in [*copies, (len(block), len(block), 0)]:
        blanked[done:start], done = view[done:start], end
    return bytes(blanked)


def _apart_from(
    taken: list[tuple[int, int, int, int]], copies: list[tuple[int, int, int]]
) -> list[tuple[int, int, int]]:
    holes = [(start, end) for _, start, end, _ in taken]
    pieces = without(copies, holes)
    return [copy for copy in pieces if copy[1] - copy[0] >= SHORTEST_FAR_COPY]
