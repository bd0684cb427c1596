"""Finds what is intact in a damaged archive."""

import re
from binascii import crc32
from collections.abc import Generator, Iterator
from typing import IO, NamedTuple

from skipcts.container import format1_search, search
from skipcts.container.blocks import Block
from skipcts.container.bodies import decode_block, decode_unchecked, decode_verified, log_decoder
from skipcts.container.damaged_file import DamagedFile, SequentialReader
from skipcts.container.directory import LONGEST_HEAD
from skipcts.container.header import VERSION, Header, read_header
from skipcts.container.index import END, INDEX_SYNC
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.search import End, Found, Progress
from skipcts.container.window import Window
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Tick
from skipcts.errors import SkipCTSError
from skipcts.format.engines import STORED
from skipcts.format.segments import Body
from skipcts.units import MIB, format_size

LANDMARK = search.any_of([*search.LANDMARKS, *format1_search.LANDMARKS])
# Gaps may add up to this much, and this many times the size of the archive.
GAP_ALLOWANCE, GAP_RATIO = 256 * MIB, 4096
MAX_REPAIRS = 200  # places at which a flipped bit is looked for
NOT_PADDING = re.compile(b"[^\0]")
# No payload has this in it, but sectors that were never written, or cannot be read, do.
BLANK = bytes(16)
SHORTEST_HEAD = 7  # in any format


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
        self._archive, self._primer, self._tick = DamagedFile(file), primer, tick
        self._limit = MemoryLimit(limit, primer)
        self._window = Window(primer)
        self._output = self._lost = self._repairs = self._frames = 0
        # With its header lost, a stream may have any window that the memory allows.
        self._no_header = Header(VERSION, 0, (), window=self._limit.size // 2)
        self._nesting = format1_search.Nesting(self._archive)
        self._begin(None)

    def __iter__(self) -> Iterator[Piece]:
        position = 0
        while position < self._archive.size:
            found = self._expected(position)
            if found is None and not self._open and self._frames:
                position = next(self._archive.find(NOT_PADDING, position), self._archive.size)
                if position == self._archive.size:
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
        self._open, self._progress = header is not None, Progress()
        self._search = format1_search.search_for(self._archive, header or self._no_header)

    def _take(self, found: Found) -> Generator[Piece, None, int]:
        """Yield what a frame gives, and return where the next should be."""
        frame = found.frame
        if isinstance(frame, Header):
            check_dictionary(frame.dictionary, self._primer)
            if self._open:
                yield Gap(None)
            self._begin(frame)
        elif isinstance(frame, End):
            done = self._progress
            if frame.size is None or frame.stream_id != done.stream_id or frame.size < done.offset:
                if frame.blocks != done.blocks or not self._open:
                    yield Gap(None)
            elif frame.size > done.offset:
                yield self._gap(frame.size - done.offset)
            self._begin(None)
        else:
            return (yield from self._take_block(frame, found.end))
        return found.end

    def _take_block(self, block: Block, start: int) -> Generator[Piece, None, int]:
        if not self._open or self._progress.stream_id not in (None, block.stream_id):
            if self._open:
                yield Gap(None)
            self._begin(self._no_header)
            block = block._replace(header=self._no_header)
        end, before = start + block.payload_size, block.offset - self._progress.offset
        count = max(self._progress.blocks, block.number) + 1
        self._progress = Progress(block.stream_id, block.offset + block.size, count, at_start=False)
        if before:
            yield self._gap(before)
        if block.log:
            return (yield from self._take_log(block, start))
        if body := self._decoded(block, start):
            yield from self._filled(block, body, checked=True)
            return end
        if self._expected(end) or end == self._archive.size:
            yield from self._verified_start(block, start, end)
            return end
        following = self._scan(start, start if block.engine == STORED else end)
        stop = following.position if following else self._archive.size
        if stop < end and not (following and not isinstance(following.frame, Header)):
            body = self._cut(block, self._archive.read(start, stop - start))
        if body and body.data:
            yield from self._filled(block, body, checked=False)
        else:
            yield from self._verified_start(block, start, min(stop, end))
        return stop

    def _take_log(self, head: Block, start: int) -> Generator[Piece, None, int]:
        """Each piece has its own check. The next frame tells how much was lost after the last."""
        self._check(head._replace(size=0))
        read = self._archive.read
        size, stored, is_sealed = 0, 0, False
        try:
            decoder = log_decoder(head, read(start, head.payload_size), self._primer)
        except SkipCTSError:
            pass
        else:
            for data in decoder.each_piece(read, start):
                run = head._replace(offset=head.offset + size, size=len(data))
                yield from self._filled(run, Body(data), checked=True)
                size += len(data)
                if self._tick:
                    self._tick(len(data))
            stored, is_sealed = decoder.stored, decoder.log.is_sealed
        self._progress = self._progress._replace(offset=head.offset + size)
        if is_sealed:
            return start + stored
        following = self._scan(start + stored, start + stored)
        return following.position if following else self._archive.size

    def _verified_start(self, block: Block, start: int, end: int) -> Iterator[Piece]:
        body = decode_verified(block, self._archive.read(start, max(end - start, 0)), self._primer)
        for piece in self._filled(block, body, checked=False):
            yield piece.data if isinstance(piece, Unchecked) else piece

    def _check(self, block: Block) -> None:
        self._limit.check(block._replace(offset=0))
        if block.uses_dictionary and self._primer is None:
            raise SkipCTSError("the archive needs a dictionary; pass -D")

    def _decoded(self, block: Block, start: int) -> Body | None:
        self._check(block)
        payload = self._archive.read(start, block.payload_size)
        try:
            whole = len(payload) == block.payload_size
            return decode_block(block, payload, self._primer, self._tick) if whole else None
        except SkipCTSError:
            return None

    def _cut(self, block: Block, payload: bytes) -> Body | None:
        """The start of a block whose writer stopped in the middle of it."""
        payload = payload.partition(BLANK)[0].rstrip(b"\0")
        # If the stream has an end, then bytes were lost from somewhere inside the payload.
        has_end = payload.endswith(bytes([END, 1])) or INDEX_SYNC in payload
        if has_end or not self._search.gives_cut_blocks:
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
        if self._lost > (most := GAP_ALLOWANCE + GAP_RATIO * self._archive.size):
            raise SkipCTSError(
                f"its blocks claim that {format_size(self._lost)} are lost, above the limit of "
                f"{format_size(most)} for an archive of this size"
            )
        return Gap(size)

    def _expected(self, position: int) -> Found | None:
        """The frame at a place where one should start."""
        found = self._search.frame_at(position, self._progress.at_start)
        if found and isinstance(found.frame, End) and found.frame.size is None:
            return found if self._open and self._search.is_end(found, self._progress) else None
        return found if found and self._belongs(found, searched=False) else None

    def _repaired(self, position: int) -> Found | None:
        self._repairs += 1
        if self._repairs > MAX_REPAIRS:
            return None
        candidates = self._search.repairs(position, self._progress.at_start)
        return next((found for found in candidates if self._belongs(found, searched=False)), None)

    def _scan(self, start: int, plain_from: int) -> Found | None:
        """The next frame of the archive's own. No other archive can show before `plain_from`."""
        if not self._open:  # a first block has no landmark, but follows its lost header closely
            landmark = next(self._archive.find(LANDMARK, start + 1), self._archive.size)
            for position in range(start + 1, min(start + 2 * LONGEST_HEAD, landmark)):
                found = self._search.frame_at(position, first=True)
                if found and isinstance(found.frame, Block) and self._belongs(found, searched=True):
                    return found
        self._progress = self._progress._replace(at_start=not self._open)
        for position in self._archive.find(LANDMARK, start):
            found = self._search.frame_at(position, first=False)
            if found and self._belongs(found, searched=position >= plain_from):
                return found
        return None

    def _belongs(self, found: Found, searched: bool) -> bool:
        """Whether a frame is the archive's own, and not from one inside it or from another file."""
        if searched and self._nesting.hides(found, self._search.header if self._open else None):
            return False
        if not isinstance(found.frame, Block) or not self._open:
            return True
        return self._search.continues(found, self._progress, self._decoded)

    def _explain_nothing(self) -> None:
        try:
            read_header(SequentialReader(self._archive, 0))
        except SkipCTSError as error:
            raise SkipCTSError(f"nothing can be recovered: {error}") from None
        raise SkipCTSError("nothing can be recovered")
