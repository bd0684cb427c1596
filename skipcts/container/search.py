"""Recognises frames at any place in a damaged archive."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from skipcts.container import blocks
from skipcts.container.blocks import Block
from skipcts.container.damaged_file import DamagedFile
from skipcts.container.directory import LARGEST_INDEX, LONGEST_HEAD
from skipcts.container.fields import Fields, word
from skipcts.container.header import MAGIC, Header, read_header
from skipcts.container.index import END, INDEX_SYNC, TRAILER_SIZE, read_index
from skipcts.errors import SkipCTSError

LANDMARKS = [MAGIC, blocks.SYNC, INDEX_SYNC]


class End(NamedTuple):
    """The end of a stream, with what it says of it."""

    blocks: int
    size: int | None = None
    stream_id: int | None = None


class Found(NamedTuple):
    frame: Header | Block | End
    position: int
    end: int  # of the frame; a block's payload starts there


class Progress(NamedTuple):
    """How far recovery has come in a stream."""

    stream_id: int | None = None
    offset: int = 0  # of the original bytes, accounted for so far
    blocks: int = 0
    at_start: bool = True  # whether the first block would come next


class Search:
    """How frames are found and judged in a stream with this header."""

    gives_cut_blocks = True  # whether the start of a payload can be decoded without the rest

    def __init__(self, archive: DamagedFile, header: Header) -> None:
        self.archive, self.header = archive, header

    def frame_at(self, position: int, first: bool, window: bytes | None = None) -> Found | None:
        """The frame at `position`, where the stream's `first` block may be.

        `window` stands in for the bytes that are there.
        """
        file = io.BytesIO(window or self.archive.read(position, LONGEST_HEAD))
        start, fields = file.getvalue(), Fields(file.read)
        frame: Header | Block | End | None = None
        with suppress(SkipCTSError):
            if start.startswith(MAGIC):
                frame = read_header(file.read)
            elif start.startswith(INDEX_SYNC) and window is None:
                return self._index_at(position, fields)
            elif start.startswith(blocks.SYNC):
                fields.take(len(blocks.SYNC))
                frame = blocks.read_head(self.header, fields, first=False)
            else:
                frame = self.other_frame(fields, first)
        return None if frame is None else Found(frame, position, position + file.tell())

    def other_frame(self, fields: Fields, first: bool) -> Block | End | None:
        """One that starts with none of the landmarks."""
        if fields.number(1) == END:
            return End(fields.number(1))
        return blocks.read_head(self.header, fields, first=True) if first else None

    def repairs(self, position: int, first: bool) -> Iterator[Found]:
        """The headers and heads that differ in one bit from what is at `position`."""
        window = bytearray(self.archive.read(position, LONGEST_HEAD))
        for bit in range(8 * len(window)):
            window[bit // 8] ^= 1 << bit % 8
            found = self.frame_at(position, first, bytes(window))
            window[bit // 8] ^= 1 << bit % 8
            if found and not isinstance(found.frame, End) and bit // 8 < found.end - position:
                yield found

    def is_end(self, found: Found, progress: Progress) -> bool:
        """An end marker has no check, so it counts only if its count is right."""
        return found.frame == End(progress.blocks)

    def continues(
        self, found: Found, progress: Progress, decodes: Callable[[Block, int], object]
    ) -> bool:
        """Whether a block is the stream's own, or starts another once no more of those follow."""
        assert isinstance(found.frame, Block)
        if progress.stream_id in (None, found.frame.stream_id):
            return found.frame.offset >= progress.offset
        own = blocks.SYNC + word(progress.stream_id or 0)
        return next(self.archive.find(any_of([own]), found.end), None) is None

    def _index_at(self, position: int, fields: Fields) -> Found:
        fields.take(len(INDEX_SYNC) + 4)
        length = fields.varint() + len(fields.taken) + TRAILER_SIZE
        index = read_index(self.archive.read(position, min(length, LARGEST_INDEX)))
        size = sum(size for _, size in index.blocks)
        return Found(End(len(index.blocks), size, index.stream_id), position, position + length)


def any_of(marks: list[bytes]) -> re.Pattern[bytes]:
    return re.compile(b"|".join(map(re.escape, marks)))
