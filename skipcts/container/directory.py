"""Where each block of an archive is: from the indexes, or else by walking the heads."""

import io
from bisect import bisect_right
from typing import NamedTuple

from skipcts.container import blocks, format1
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.fields import Fields, TruncatedError, damaged
from skipcts.container.header import MAGIC, Header
from skipcts.container.index import INDEX_SYNC, TRAILER_SIZE, Index, read_index
from skipcts.container.reader import ArchiveReader, Loaded
from skipcts.errors import SkipCTSError
from skipcts.format.limits import MAX_BLOCK_SIZE, MAX_GROWTH
from skipcts.format.memory import working_memory

# An index is used only if it is at most this long, which is some millions of blocks.
LARGEST_INDEX = 1 << 24
LONGEST_HEAD = 64


class Stream:
    """What a stream declares, as far as it has been read."""

    def __init__(self, header: Header, start: int) -> None:
        self.header, self.start = header, start
        self.id = self.blocks = self.size = self.table = self.largest = self.last_offset = 0

    def memory(self) -> int:
        """Enough to decode any of its blocks."""
        return working_memory(self.table, self.largest) + min(self.header.window, self.last_offset)


class Entry(NamedTuple):
    start: int  # in the original bytes of the whole archive
    size: int
    position: int  # in the archive
    end: int
    number: int
    stream: Stream


class Directory:
    """It reads no further than it is asked to, so damage beyond that does not matter."""

    def __init__(self, archive: ArchiveFile, use_indexes: bool = True) -> None:
        self.entries: list[Entry] = []
        self.streams: list[Stream] = []
        self._reader = ArchiveReader(archive)
        self._position = 0  # of the next block, if one comes next
        self._ended = False
        self._indexes = _find_indexes(archive) if use_indexes and archive.seekable else {}

    @property
    def compressed_size(self) -> int:
        return self._reader.archive.position

    def size_up_to(self, enough: float = float("inf")) -> int:
        """The size of the original bytes, or `enough` if there are more."""
        while self._reader.size < enough and not self._ended:
            self._step()
        return int(min(self._reader.size, enough))

    def entry_at(self, offset: int) -> Entry | None:
        if self.size_up_to(offset + 1) <= offset:
            return None
        return self.entries[bisect_right(self.entries, offset, key=lambda entry: entry.start) - 1]

    def load(self, entry: Entry) -> Loaded:
        frame = self._read(entry.position, entry.end - entry.position)
        block, head_size = _checked_head(entry, frame)
        if len(frame) < entry.end - entry.position:
            raise TruncatedError
        return Loaded(entry.start, block, frame[head_size:])

    def _read(self, position: int, count: int) -> bytes:
        limit = MAX_BLOCK_SIZE + MAX_GROWTH + LONGEST_HEAD
        return self._reader.archive.another(position).read(min(count, limit))

    def _step(self) -> None:
        frame, reader = self._reader.next_frame(), self._reader
        if isinstance(frame, Block):
            self.streams[-1].id = frame.stream_id
            self._add(frame.size, reader.archive.position + frame.payload_size, frame.table)
        elif frame:
            self.streams.append(Stream(frame, reader.size))
            self._position = reader.archive.position
            if frame.version > 1 and self._position in self._indexes:
                indexed = self._indexes[self._position]
                self._adopt(indexed.index_of_blocks, indexed.end)
        self._ended = frame is None

    def _adopt(self, index: Index, end: int) -> None:
        stream, count = self.streams[-1], len(self.entries)
        stream.id = index.stream_id
        for stored, size in index.blocks:
            self._add(size, self._position + stored, index.table)
        try:  # the last head confirms the stream's size, on which all later offsets depend
            _checked_head(self.entries[-1], self._read(self.entries[-1].position, LONGEST_HEAD))
        except SkipCTSError:  # the walk will come to the damage in its turn
            self._position = self.entries[count].position
            self.streams[-1] = Stream(stream.header, stream.start)
            del self.entries[count:]
        else:
            self._reader.leave_stream(end, stream.size)

    def _add(self, size: int, end: int, table: int) -> None:
        stream = self.streams[-1]
        start = stream.start + stream.size
        self.entries.append(Entry(start, size, self._position, end, stream.blocks, stream))
        stream.last_offset, stream.size = stream.size, stream.size + size
        stream.table, stream.largest = max(stream.table, table), max(stream.largest, size)
        stream.blocks, self._position = stream.blocks + 1, end


class Cursor:
    """Loads the blocks of a directory in turn, from the one that has `offset`."""

    def __init__(self, directory: Directory, offset: int) -> None:
        self._directory, self._offset = directory, offset

    def load(self) -> Loaded | None:
        if not (entry := self._directory.entry_at(self._offset)):
            return None
        loaded, self._offset = self._directory.load(entry), entry.start + entry.size
        return loaded

    def is_ready(self) -> bool:
        return True


def _checked_head(entry: Entry, frame: bytes) -> tuple[Block, int]:
    """The head at the start of `frame`, and its length, if it is what `entry` says."""
    fields, stream, first = Fields(io.BytesIO(frame).read), entry.stream, entry.number == 0
    if stream.header.version == 1:
        fields.take(1)
        block = format1.read_head(stream.header, fields, first)
    else:
        fields.take(1 if first else len(blocks.SYNC))
        block = blocks.read_head(stream.header, fields, first)
    if block.log and entry.size <= block.size:  # decoding it checks these sizes
        stored = entry.end - entry.position - len(fields.taken)
        block = block._replace(size=entry.size, payload_size=stored)
    found = block.offset, block.size, len(fields.taken) + block.payload_size, block.stream_id
    if found != (entry.start - stream.start, entry.size, entry.end - entry.position, stream.id):
        raise damaged(f"block {entry.number + 1} is not what its index says")
    return block._replace(number=entry.number), len(fields.taken)


class IndexedStream(NamedTuple):
    """Positions are in the archive."""

    index_of_blocks: Index
    start: int
    first_block: int
    end: int


def stream_ending_at(archive: ArchiveFile, end: int) -> IndexedStream | None:
    """The stream whose intact index ends there. It is found whatever lies before it."""
    if end <= TRAILER_SIZE:
        return None
    length = int.from_bytes(archive.another(end - TRAILER_SIZE).read(4), "little")
    if not TRAILER_SIZE < length <= min(end, LARGEST_INDEX):
        return None
    source = archive.another(end - length)
    if source.read(len(INDEX_SYNC)) != INDEX_SYNC:
        return None
    try:
        index = read_index(INDEX_SYNC + source.read(length - len(INDEX_SYNC)))
    except SkipCTSError:
        return None
    first = end - length - sum(stored for stored, _ in index.blocks)
    if first <= 0:
        return None
    before = max(first - LONGEST_HEAD, 0)
    start = before + archive.another(before).read(first - before).rfind(MAGIC)
    return IndexedStream(index, max(start, 0), first, end)


def _find_indexes(archive: ArchiveFile) -> dict[int, IndexedStream]:
    """The last streams, as far back as each has an index, by their first block's position."""
    found, end = {}, archive.size()
    while stream := stream_ending_at(archive, end):
        found[stream.first_block], end = stream, stream.start
    return found
