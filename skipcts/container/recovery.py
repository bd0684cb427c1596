"""Finds what is intact in a damaged archive."""

import re
from binascii import crc32
from collections.abc import Generator, Iterator
from typing import IO, NamedTuple

from skipcts.container import search
from skipcts.container.blocks import MAX_BLOCK_SIZE, STORED, SYNC, Block
from skipcts.container.bodies import decode_block, decode_unchecked
from skipcts.container.directory import LONGEST_HEAD
from skipcts.container.fields import word
from skipcts.container.header import VERSION, Header, parameters_of, read_header
from skipcts.container.index import END, INDEX_SYNC
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.medium import Medium, Reading
from skipcts.container.search import End, Found
from skipcts.container.window import Window
from skipcts.engines.dictionary import Primer
from skipcts.engines.payload import Body, Tick
from skipcts.errors import SkipCTSError
from skipcts.units import MIB, format_size

# Gaps may add up to this much, and this many times the size of the archive.
GAP_ALLOWANCE, GAP_RATIO = 256 * MIB, 4096
MAX_REPAIRS = 200  # places at which a flipped bit is looked for
NOT_PADDING = re.compile(b"[^\0]")
# No payload has this in it, but sectors that were never written, or cannot be read, do.
BLANK = bytes(16)
SHORTEST_HEAD = 7  # of format 1


class Gap(NamedTuple):
    """Original bytes that are lost. The size is None when the damage hides that too."""

    size: int | None


class Unchecked(NamedTuple):
    """Bytes from the start of a cut block, which no checksum vouches for."""

    data: bytes


class Corrected(NamedTuple):
    """One flipped bit was put right, in the frame at this position of the archive."""

    position: int


Piece = bytes | Gap | Unchecked | Corrected


class Salvage:
    """Yields the original data in order, with a Gap wherever some is missing."""

    def __init__(
        self,
        file: IO[bytes],
        limit: int | None,
        primer: Primer | None = None,
        tick: Tick | None = None,
    ) -> None:
        self._medium, self._primer, self._tick = Medium(file), primer, tick
        self._limit = MemoryLimit(limit, primer)
        self._window = Window(primer)
        self._output = self._lost = self._repairs = self._frames = 0
        # With its header lost, a stream may have any window that the memory allows.
        self._no_header = Header(VERSION, 0, (), window=self._limit.size // 2)
        self._trace = (0, False)
        self._begin(None)

    def __iter__(self) -> Iterator[Piece]:
        position = 0
        while position < self._medium.size:
            found = self._expected(position)
            if found is None and not self._open and self._frames:
                position = next(self._medium.find(NOT_PADDING, position), self._medium.size)
                if position == self._medium.size:
                    break
                found = self._expected(position)
            if found is None and (found := self._repaired(position)):
                yield Corrected(position)
            if found is None:
                found = self._scan(position, position + SHORTEST_HEAD)
                if not self._open and not (found and isinstance(found.frame, Block)):
                    yield Gap(None)
            if found is None:
                break
            self._frames += 1
            position = yield from self._take(found)
        if not self._frames:
            self._explain_nothing()
        if self._open:
            yield Gap(None)

    def _begin(self, header: Header | None) -> None:
        self._open, self._header = header is not None, header or self._no_header
        self._id: int | None = None
        self._offset = self._count = 0  # of the stream, accounted for so far
        self._first = True  # whether its first block would come next

    def _take(self, found: Found) -> Generator[Piece, None, int]:
        """Yield what a frame gives, and return where the next should be."""
        frame = found.frame
        if isinstance(frame, Header):
            check_dictionary(frame.dictionary, self._primer)
            if self._open:
                yield Gap(None)
            self._begin(frame)
        elif isinstance(frame, End):
            if frame.size is None or frame.stream_id != self._id or frame.size < self._offset:
                if frame.blocks != self._count or not self._open:
                    yield Gap(None)
            elif frame.size > self._offset:
                yield self._gap(frame.size - self._offset)
            self._begin(None)
        else:
            return (yield from self._take_block(frame, found.end))
        return found.end

    def _take_block(self, block: Block, start: int) -> Generator[Piece, None, int]:
        if not self._open or self._id not in (None, block.stream_id):
            if self._open:
                yield Gap(None)
            self._begin(self._no_header)
            block = block._replace(header=self._no_header)
        end, before = start + block.payload_size, block.offset - self._offset
        self._id, self._first = block.stream_id, False
        if before:
            yield self._gap(before)
        self._offset, self._count = block.offset + block.size, max(self._count, block.number) + 1
        if body := self._decoded(block, start):
            yield from self._filled(block, body, checked=True)
            return end
        if self._expected(end) or end == self._medium.size:
            yield self._gap(block.size)
            return end
        following = self._scan(start, start if block.engine == STORED else end)
        stop = following.position if following else self._medium.size
        if stop < end and not (following and not isinstance(following.frame, Header)):
            body = self._cut(block, self._medium.read(start, stop - start))
        yield from self._filled(block, body or Body(b""), checked=False)
        return stop

    def _decoded(self, block: Block, start: int) -> Body | None:
        self._limit.check(block._replace(offset=0))
        if block.uses_dictionary and self._primer is None:
            raise SkipCTSError("the archive needs a dictionary; pass -D")
        payload = self._medium.read(start, block.payload_size)
        try:
            whole = len(payload) == block.payload_size
            return decode_block(block, payload, self._primer, self._tick) if whole else None
        except SkipCTSError:
            return None

    def _cut(self, block: Block, payload: bytes) -> Body | None:
        """The start of a block whose writer stopped in the middle of it."""
        payload = payload.partition(BLANK)[0].rstrip(b"\0")
        # If the stream has an end, then bytes were lost from somewhere inside the payload.
        if block.header.version == 1 or payload.endswith(bytes([END, 1])) or INDEX_SYNC in payload:
            return None
        try:
            return decode_unchecked(block, payload, self._primer, self._tick)
        except SkipCTSError:
            return None

    def _filled(self, block: Block, body: Body, checked: bool) -> Iterator[Piece]:
        """The block, with gaps where it is cut and where it copies lost bytes."""
        try:
            data, missing = self._window.fill(block, self._output, body)
        except SkipCTSError:
            data, missing = b"", []
        if checked and body.copies and not missing and crc32(data) != block.whole_checksum:
            data = b""
        if checked:
            self._window.keep(block, self._output, body)
        done = 0
        for first, end in [*missing, (len(data), block.size)]:
            if done < first:
                self._output += first - done
                yield data[done:first] if checked else Unchecked(data[done:first])
            if first < end:
                yield self._gap(end - first)
            done = end

    def _gap(self, size: int) -> Gap:
        self._lost, self._output = self._lost + size, self._output + size
        if self._lost > (most := GAP_ALLOWANCE + GAP_RATIO * self._medium.size):
            raise SkipCTSError(
                f"its blocks claim that {format_size(self._lost)} are lost, above the limit of "
                f"{format_size(most)} for an archive of this size"
            )
        return Gap(size)

    def _expected(self, position: int) -> Found | None:
        """The frame at a place where one should start."""
        found = search.frame_at(self._medium, position, self._header, self._first)
        if found and isinstance(found.frame, End) and found.frame.size is None:
            # An end marker has no check, so it counts only if it is right, and no blank.
            blank = self._header.version == 1 and not self._count
            following = self._medium.read(found.end, 1)
            right = self._open and found.frame.blocks == self._count
            return found if right and not (blank and following not in b"\x89") else None
        return found if found and self._belongs(found, searched=False) else None

    def _repaired(self, position: int) -> Found | None:
        self._repairs += 1
        if self._repairs > MAX_REPAIRS:
            return None
        candidates = search.repairs(self._medium, position, self._header, self._first)
        return next((found for found in candidates if self._belongs(found, searched=False)), None)

    def _scan(self, start: int, plain_from: int) -> Found | None:
        """The next frame of the archive's own. No other archive can show before `plain_from`."""
        if not self._open:  # a first block has no landmark, but follows its lost header closely
            landmark = next(self._medium.find(search.LANDMARK, start + 1), self._medium.size)
            for position in range(start + 1, min(start + 2 * LONGEST_HEAD, landmark)):
                found = search.frame_at(self._medium, position, self._no_header, first=True)
                if found and isinstance(found.frame, Block) and self._belongs(found, searched=True):
                    return found
        self._first = not self._open
        for position in self._medium.find(search.LANDMARK, start):
            found = search.frame_at(self._medium, position, self._header, first=False)
            if found and self._belongs(found, searched=position >= plain_from):
                return found
        return None

    def _belongs(self, found: Found, searched: bool) -> bool:
        """Whether a frame is the archive's own, and not from one inside it or from another file."""
        frame, in_format_1 = found.frame, self._header.version == 1
        if searched and self._may_be_inside(found):
            reach = parameters_of(self._header).block_size if in_format_1 else MAX_BLOCK_SIZE
            if not search.leads_out(self._medium, found, reach):
                return False
        if not isinstance(frame, Block) or not self._open:
            return True
        if in_format_1:  # its check is weak, so a head that is out of turn must be confirmed
            if frame.offset < self._offset or frame.stream_id:
                return False
            as_stored = search.frame_at(self._medium, found.position, self._header, self._first)
            in_turn = frame.offset == self._offset and as_stored == found
            return in_turn or self._decoded(frame, found.end) is not None
        if self._id in (None, frame.stream_id):
            return frame.offset >= self._offset
        own = re.compile(re.escape(SYNC + word(self._id or 0)))
        return next(self._medium.find(own, found.end), None) is None

    def _may_be_inside(self, found: Found) -> bool:
        """Only format 1 stores bytes as they are, so only it can show an archive inside."""
        if self._header.version == 1 or (
            isinstance(found.frame, Header) and found.frame.version == 1
        ):
            return True
        if not self._open and found.end > self._trace[0]:  # the lost header's format is unknown
            self._trace = search.next_trace_of_format_1(self._medium, found.end)
        return not self._open and self._trace[1]

    def _explain_nothing(self) -> None:
        try:
            read_header(Reading(self._medium, 0))
        except SkipCTSError as error:
            raise SkipCTSError(f"nothing can be recovered: {error}") from None
        raise SkipCTSError("nothing can be recovered")
