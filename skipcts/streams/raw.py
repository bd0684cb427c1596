"""The original bytes of an archive, as a seekable raw file."""

from __future__ import annotations

import io
import operator
from collections.abc import Generator
from typing import IO, TYPE_CHECKING

from skipcts.streams.decoding import decode_file, summarise
from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class DecodedFile(io.RawIOBase):
    """Holds one decoded block. A seek reads only block heads; the next read decodes."""

    def __init__(self, file: IO[bytes], workers: Workers, memory_limit: int) -> None:
        self._file, self._workers, self._memory_limit = file, workers, memory_limit
        self._blocks: Generator[tuple[int, bytes], None, None] | None = None
        self._block_start, self._block = 0, b""
        self._position = 0
        self._size: int | None = None
        self._failure: BaseException | None = None
        self._origin = file.tell() if self.seekable() else 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and self._file.seekable()

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: WriteableBuffer) -> int:
        if not 0 <= self._position - self._block_start < len(self._block):
            self._load_block()
        start = self._position - self._block_start
        with memoryview(buffer).cast("B") as view:
            data = memoryview(self._block)[start : start + len(view)]
            view[: len(data)] = data
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        base = self._total() if whence == io.SEEK_END else self._position * (whence == io.SEEK_CUR)
        target = max(base + operator.index(offset), 0)
        if target > self._block_start + len(self._block):
            target = self._clamped(target)
        self._position = target
        return target

    def close(self) -> None:
        self._stop()
        super().close()

    def _clamped(self, target: int) -> int:
        """A seek stops at the end, as in `lzma`. Damage beyond the target does not matter."""
        if self._size is None:
            self._rewind()
            return min(target, summarise(self._file, enough=target).size)
        return min(target, self._size)

    def _total(self) -> int:
        if self._size is None:
            self._rewind()
            self._size = summarise(self._file).size
        return self._size

    def _load_block(self) -> None:
        if self._blocks is None or self._position != self._block_start + len(self._block):
            self._rewind()
            self._blocks = decode_file(
                self._file, self._workers, self._memory_limit, self._position
            )
        try:
            self._block_start, self._block = next(self._blocks, (self._position, b""))
        except BaseException as error:
            # A generator that has raised looks finished, which must not pass for the end.
            self._blocks, self._failure = None, error
            raise

    def _rewind(self) -> None:
        self._stop()
        if self.seekable():
            self._file.seek(self._origin)
        elif self._failure:
            raise self._failure

    def _stop(self) -> None:
        if self._blocks is not None:
            self._blocks.close()
            self._blocks = None
