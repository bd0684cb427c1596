"""Walks through the blocks of an archive in a file: one stream, or several concatenated."""

import io
from collections.abc import Iterator
from typing import IO

from skipcts.container.blocks import Block
from skipcts.container.fields import TruncatedError
from skipcts.container.parser import StreamParser
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings


def read_fully(file: IO[bytes], count: int) -> bytes:
    """Read `count` bytes, or to the end. A pipe or a raw file may give them a few at a time."""
    pieces = []
    while count > 0 and (piece := file.read(count)):
        pieces.append(piece)
        count -= len(piece)
    return b"".join(pieces)


class ArchiveReader:
    """Yields the head of each block. Call `payload` to get its bytes, or they are skipped."""

    def __init__(self, file: IO[bytes]) -> None:
        self.position = 0
        self.streams = 0
        self.models: dict[Settings, None] = {}  # an ordered set
        self._file = file
        self._peeked = b""
        self._unread = 0

    def __iter__(self) -> Iterator[Block]:
        while self._has_more():
            parser = StreamParser(follows_stream=self.streams > 0)
            while not parser.ended:
                if block := parser.next_frame(self._read):
                    self._unread = block.payload_size
                    yield block
                    self._skip_payload()
            assert parser.settings
            self.models[parser.settings] = None
            self.streams += 1
        if not self.streams:
            raise SkipCTSError("not a skipcts archive: it is empty")

    def payload(self) -> bytes:
        size, self._unread = self._unread, 0
        data = self._read(size)
        if len(data) < size:
            raise TruncatedError
        return data

    def _skip_payload(self) -> None:
        if self._unread and self._file.seekable():
            self._file.seek(self._unread, io.SEEK_CUR)
            self.position += self._unread
            self._unread = 0
        self.payload()

    def _has_more(self) -> bool:
        self._peeked = read_fully(self._file, 1)
        return bool(self._peeked)

    def _read(self, count: int) -> bytes:
        data = self._peeked + read_fully(self._file, count - len(self._peeked))
        self._peeked = b""
        self.position += len(data)
        return data
