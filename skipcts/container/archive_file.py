"""Reads an archive's file so that a read that fails can be made again."""

import io
from contextlib import suppress
from typing import IO

from skipcts.files import is_ready, is_seekable, read_some

# What to ask of a file that can seek. Of others, only what is needed, or a pipe would block.
READ_AHEAD = 512
LARGEST_READ = 1 << 24
PIPE_READ = 1 << 16


class ArchiveFile:
    """A place in a file. Positions count from where the file stood when it was first wrapped.

    Bytes stay until `commit`, so `rewind` works on a pipe too. Several of these can share a file
    that can seek.
    """

    def __init__(self, file: IO[bytes], origin: int | None = None) -> None:
        self._file, self.seekable = file, origin is not None or is_seekable(file)
        self._origin = origin if origin is not None else file.tell() if self.seekable else 0
        self._buffer = bytearray()
        self._start = self._cursor = 0  # the position of the buffer, and the place in it

    def another(self, position: int = 0) -> "ArchiveFile":
        if not self.seekable:
            raise io.UnsupportedOperation("the underlying file cannot seek")
        archive = ArchiveFile(self._file, self._origin)
        archive.skip_to(position)
        return archive

    @property
    def position(self) -> int:
        return self._start + self._cursor

    def size(self) -> int:
        self._file.seek(0, io.SEEK_END)
        return self._file.tell() - self._origin

    def is_ready(self) -> bool:
        """False if a read would probably wait."""
        return self.seekable or is_ready(self._file) is not False

    def read(self, count: int) -> bytes:
        """`count` bytes, or fewer at the end of the file."""
        while (lacking := self._cursor + count - len(self._buffer)) > 0:
            if self.seekable:
                self._file.seek(self._origin + self._start + len(self._buffer))
            wanted = min(lacking + READ_AHEAD * self.seekable, LARGEST_READ)
            if not (data := read_some(self._file, wanted)):
                break
            self._buffer += data
        data = bytes(memoryview(self._buffer)[self._cursor : self._cursor + count])
        self._cursor += len(data)
        return data

    def read_at_least(self, count: int) -> bytes:
        """`count` bytes as `read` gives them, and whatever else a pipe has at hand."""
        if len(self._buffer) - self._cursor < count and hasattr(self._file, "read1"):
            with suppress(BlockingIOError, io.UnsupportedOperation):
                self._buffer += self._file.read1(PIPE_READ) or b""
        return self.read(max(count, len(self._buffer) - self._cursor))

    def commit(self) -> None:
        del self._buffer[: self._cursor]
        self._start, self._cursor = self.position, 0

    def rewind(self) -> None:
        """Go back to the last commit."""
        self._cursor = 0

    def skip_to(self, position: int) -> None:
        """Move forwards. Whether the file is that long shows at the next read."""
        while not self.seekable and self.read(min(position - self.position, LARGEST_READ)):
            self.commit()
        del self._buffer[: position - self._start]
        self._start, self._cursor = position, 0
