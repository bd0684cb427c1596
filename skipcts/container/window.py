"""The bodies of recent blocks, from which later blocks' copies are filled in."""

from binascii import crc32
from bisect import bisect_right
from collections.abc import Callable, Iterator

from skipcts.container.blocks import Block
from skipcts.dictionaries.primer import Primer
from skipcts.errors import SkipCTSError
from skipcts.format.segments import FAR_COPY, Body
from skipcts.units import MIB

Span = tuple[int, int]
# Given an offset, returns the start and the body of the block that has it, or None if it is lost.
Fetch = Callable[[int], tuple[int, bytes] | None]

# Short bodies are joined up to this size, or flushed lines would be millions of objects.
JOINED_SIZE = MIB


class Window:
    """Offsets here count from the start of the whole archive's contents.

    A copy reads bodies, never other copies, so a missing source takes one block to `fetch`.
    """

    def __init__(self, primer: Primer | None, fetch: Fetch | None = None) -> None:
        self._content, self._fetch = primer.content if primer else b"", fetch
        self._starts: list[int] = []
        self._bodies: list[bytes | bytearray] = []

    def complete(self, block: Block, start: int, body: Body) -> bytes:
        """The verified bytes of the block at `start`, whose body is then kept."""
        data, missing = self.fill(block, start, body)
        if missing or (block.whole_checksum is not None and crc32(data) != block.whole_checksum):
            raise SkipCTSError(f"block {block.number + 1} is damaged: its copies fail their check")
        self.keep(block, start, body)
        return data

    def fill(self, block: Block, start: int, body: Body) -> tuple[bytes, list[Span]]:
        """The block's bytes, and the ranges of them whose sources are not to be had."""
        self._forget_outside(start - block.header.window, start)
        if not body.copies:
            return body.data, []
        data, missing = bytearray(body.data), []
        for first, end, type, distance in body.outside_copies():
            far = type == FAR_COPY
            reach = min(block.header.window, block.offset) if far else len(self._content)
            if not end <= distance <= first + reach:
                raise SkipCTSError(
                    f"block {block.number + 1} is damaged: it copies from outside the "
                    + ("window" if far else "dictionary")
                )
            end = min(end, len(data))  # a cut block has only its start
            if not far:
                source = len(self._content) + first - distance
                data[first:end] = self._content[source : source + max(end - first, 0)]
                continue
            for size, piece in self._pieces(start + first - distance, end - first):
                if piece is None:
                    missing.append((first, first + size))
                else:
                    data[first : first + size] = piece
                first += size
        return bytes(data), missing

    def keep(self, block: Block, start: int, body: Body) -> None:
        if block.header.window:
            self._insert(start, body.data)

    def _insert(self, start: int, data: bytes) -> None:
        place = bisect_right(self._starts, start)
        before = self._bodies[place - 1] if place else None
        if isinstance(before, bytearray) and len(before) + len(data) <= JOINED_SIZE:  # noqa: SIM102
            if self._starts[place - 1] + len(before) == start:
                before += data
                return
        self._starts.insert(place, start)
        self._bodies.insert(place, bytearray(data) if len(data) < JOINED_SIZE else data)

    def _forget_outside(self, low: int, high: int) -> None:
        place = bisect_right(self._starts, high - 1)
        del self._starts[place:], self._bodies[place:]
        if self._starts and self._starts[-1] + len(self._bodies[-1]) > high:
            self._bodies[-1] = self._bodies[-1][: high - self._starts[-1]]
        while self._starts and self._starts[0] + len(self._bodies[0]) <= low:
            del self._starts[0], self._bodies[0]

    def _pieces(self, offset: int, count: int) -> Iterator[tuple[int, bytes | bytearray | None]]:
        """The sizes and bytes of `count` from `offset` on, with None for what is missing."""
        while count > 0:
            place = bisect_right(self._starts, offset)
            skipped = offset - self._starts[place - 1] if place else 0
            piece = self._bodies[place - 1][skipped : skipped + count] if place else b""
            if not piece and self._fetch and (fetched := self._fetch(offset)):
                self._insert(*fetched)
                continue
            following = self._starts[place] - offset if place < len(self._starts) else count
            size = len(piece) or min(following, count)
            yield size, piece or None
            offset, count = offset + size, count - size
