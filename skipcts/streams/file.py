"""`open` and SkipCTSFile, which behave like those of `lzma`."""

from __future__ import annotations

import builtins
import io
import os
import threading
from typing import IO, TYPE_CHECKING, Any, Literal, overload

from skipcts.container.parser import checked_limit
from skipcts.models.settings import Settings
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.incremental import Compressor
from skipcts.streams.raw import DecodedFile
from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor

PathOrFile = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]
BinaryMode = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode = Literal["rt", "wt", "xt", "at"]


class SkipCTSFile(io.BufferedIOBase):
    """A binary file whose contents are compressed. Appending adds another stream.

    `filename` is a path, or a file object that is left open. `model` and `level` apply to writing
    and `memory_limit` to reading; see `compress` and `decompress`.
    """

    __module__ = "skipcts"

    _file: IO[bytes] | None = None
    _reader: io.BufferedReader | None = None
    _compressor: Compressor | None = None

    def __init__(
        self,
        filename: PathOrFile,
        mode: str = "r",
        *,
        model: str | Settings | None = None,
        level: int | None = None,
        threads: int = 1,
        executor: Executor | None = None,
        memory_limit: int | None = None,
    ) -> None:
        self._lock = threading.Lock()
        self._written = 0
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._reading = mode[0] == "r"
        # Every argument is checked before the file is opened, which may empty it.
        workers, limit = Workers(threads, executor), checked_limit(memory_limit)
        if not self._reading:
            self._compressor = Compressor(
                model=model, level=level, threads=threads, executor=executor
            )
        elif model is not None or level is not None:
            raise ValueError("model and level apply only to writing; the header has them")
        self._owns_file = isinstance(filename, str | bytes | os.PathLike)
        if isinstance(filename, str | bytes | os.PathLike):
            self._file = builtins.open(filename, mode[0] + "b")  # noqa: SIM115
        elif hasattr(filename, "read" if self._reading else "write"):
            self._file = filename
        else:
            raise TypeError("filename must be a path or a binary file object")
        if self._reading:
            self._reader = io.BufferedReader(DecodedFile(self._file, workers, limit))

    def close(self) -> None:
        """Finish the stream, if writing, and close the file."""
        with self._lock:
            file, self._file = self._file, None
            if file is None:
                return
            try:
                if self._compressor:
                    _write_fully(file, self._compressor.flush())
                elif self._reader:
                    self._reader.close()
            finally:
                if self._owns_file:
                    file.close()

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def name(self) -> Any:
        return self._open_file().name

    @property
    def mode(self) -> str:
        return "rb" if self._reading else "wb"

    def fileno(self) -> int:
        return self._open_file().fileno()

    def readable(self) -> bool:
        self._open_file()
        return self._reading

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._decoded().seekable()

    def read(self, size: int | None = -1) -> bytes:
        return self._decoded().read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._decoded().read1(size)

    def peek(self, size: int = -1) -> bytes:
        return self._decoded().peek(size)

    def readline(self, size: int | None = -1) -> bytes:
        return self._decoded().readline(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move in the original bytes. Only the block that is then read from is decoded."""
        return self._decoded().seek(offset, whence)

    def tell(self) -> int:
        return self._decoded().tell() if self.readable() else self._written

    def write(self, data: Buffer) -> int:
        """Compress `data`. The file is complete only after `close`."""
        view = byte_view(data)
        with self._lock:
            file = self._open_file()
            if self._reading:
                raise io.UnsupportedOperation("the file is not open for writing")
            compressor, self._compressor = self._compressor, None
            if compressor is None:
                raise ValueError("an earlier write failed, so this file cannot be completed")
            _write_fully(file, compressor.compress(view))
            self._compressor = compressor
            self._written += len(view)
        return len(view)

    def _open_file(self) -> IO[bytes]:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _decoded(self) -> io.BufferedReader:
        self._open_file()
        if self._reader is None:
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader


def _write_fully(file: IO[bytes], data: bytes) -> None:
    """A raw file may take only part of a write."""
    while data:
        count = file.write(data)
        data = data[count:] if isinstance(file, io.RawIOBase) else b""


@overload
def open(filename: PathOrFile, mode: BinaryMode = "rb", **options: Any) -> SkipCTSFile: ...
@overload
def open(filename: PathOrFile, mode: TextMode, **options: Any) -> io.TextIOWrapper: ...
@overload
def open(filename: PathOrFile, mode: str, **options: Any) -> SkipCTSFile | io.TextIOWrapper: ...
def open(
    filename: PathOrFile,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Any,
) -> SkipCTSFile | io.TextIOWrapper:
    """Open a .sct file in binary or text mode. The `options` are those of SkipCTSFile."""
    if "t" not in mode:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline apply only to text mode")
        return SkipCTSFile(filename, mode, **options)
    if "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding)
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # fails before a file is emptied
    binary: Any = SkipCTSFile(filename, mode.replace("t", ""), **options)
    return io.TextIOWrapper(binary, encoding, errors, newline)
