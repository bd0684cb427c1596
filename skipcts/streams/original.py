"""The original bytes of an archive, as a file to read and seek in."""

import io
import operator
from functools import cached_property
from typing import IO

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import Cursor, Directory
from skipcts.container.limits import MemoryLimit
from skipcts.container.reader import ArchiveReader
from skipcts.container.window import Window
from skipcts.dictionaries.primer import Primer
from skipcts.streams.decoding import Decoding, job_for
from skipcts.streams.workers import Workers


class Original:
    """Holds one decoded block. A read that raises has taken nothing, so it can be made again."""

    def __init__(
        self, file: IO[bytes], workers: Workers, limit: MemoryLimit, primer: Primer | None
    ) -> None:
        self._archive, self._workers, self._limit, self._primer = (
            ArchiveFile(file),
            workers,
            limit,
            primer,
        )
        self.seekable, self.position = self._archive.seekable, 0
        self._window = Window(primer, self._fetch if self.seekable else None)
        self._decoding = Decoding(
            ArchiveReader(self._archive), self._window, workers, limit, primer
        )
        self._start, self._data = 0, b""

    def peek(self, size: int) -> bytes:
        """At most `size` bytes of what comes next, and none only at the end."""
        at = self._load()
        return self._data[at : at + size]

    def read(self, size: int, line: bool = False) -> bytes:
        """`size` bytes, or all if it is negative. A `line` stops after its newline."""
        pieces: list[bytes] = []
        first = self.position
        try:
            while size and (at := self._load()) < len(self._data):
                end = len(self._data) if size < 0 else min(at + size, len(self._data))
                newline = self._data.find(b"\n", at, end) if line else -1
                pieces.append(self._data[at : end if newline < 0 else newline + 1])
                self.position += len(pieces[-1])
                size = 0 if newline >= 0 else size - len(pieces[-1])
        except BaseException:
            if pieces:
                rest = self._data[self.position - self._start :]
                self._start, self._data, self.position = first, b"".join([*pieces, rest]), first
            raise
        return b"".join(pieces)

    def seek(self, offset: int, whence: int) -> int:
        """It reads the index or the heads. The next read decodes."""
        offset, whence = operator.index(offset), operator.index(whence)
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if not self.seekable:
            raise io.UnsupportedOperation("the underlying file cannot seek")
        if whence != io.SEEK_SET:
            offset += self.position if whence == io.SEEK_CUR else self._directory.size_up_to()
        offset, end = max(offset, 0), self._start + len(self._data)
        if offset > end:
            offset = self._directory.size_up_to(offset)  # a seek stops at the end, as in `lzma`
        self.position = offset
        return offset

    def close(self) -> None:
        self._decoding.close()
        self._window, self._data = Window(None), b""

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self._archive.another())

    def _load(self) -> int:
        """Make the block that has `position` the current one, and return the place in it."""
        while not 0 <= self.position - self._start < len(self._data):
            end = self._start + len(self._data)
            if not (self.position == end or end < self.position < self._decoding.horizon):
                self._decoding.close()
                cursor = Cursor(self._directory, self.position)
                self._decoding = Decoding(
                    cursor, self._window, self._workers, self._limit, self._primer
                )
                self._start, self._data = self.position, b""
            if not (found := self._decoding.next_block()):
                break
            self._start, self._data = found
        return self.position - self._start

    def _fetch(self, offset: int) -> tuple[int, bytes]:
        entry = self._directory.entry_at(offset)
        assert entry, "a copy's source lies before a block that exists"
        job = job_for(self._directory.load(entry), self._limit, self._primer)
        return entry.start, job.function(*job.arguments).data
