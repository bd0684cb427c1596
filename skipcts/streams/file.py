"""`open` and SkipCTSFile, which behave like those of `lzma`."""

from __future__ import annotations

import builtins
import io
import operator
import os
import threading
from functools import partial
from typing import IO, TYPE_CHECKING, Any, Literal, cast, overload

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import Directory
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError, integer
from skipcts.files import is_seekable
from skipcts.settings.base import Settings
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.dictionary import Dictionary, as_dictionary, primer_of
from skipcts.streams.incremental import FLUSH_BLOCK, FLUSH_FRAME, Compressor
from skipcts.streams.original import Original
from skipcts.streams.workers import Workers
from skipcts.streams.writer import UNCLOSED, Writer

if TYPE_CHECKING:
    from concurrent.futures import Executor

PathOrFile = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]
BinaryMode = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode = Literal["rt", "wt", "xt", "at"]


class SkipCTSFile(io.BufferedIOBase):
    """A binary file whose contents are compressed. Appending adds another stream.

    `filename` is a path, or any object with `read` or `write`, which is left open. `model` and
    `level` apply to writing and `memory_limit` to reading; see `compress` and `decompress`. A
    writer that is never closed is completed when it is collected, or when the program ends.
    """

    __module__ = "skipcts"

    FLUSH_BLOCK = FLUSH_BLOCK
    FLUSH_FRAME = FLUSH_FRAME

    _file: IO[bytes] | None = None
    _reader: Original | None = None
    _writer: Writer | None = None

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
        dictionary: Dictionary | Buffer | None = None,
    ) -> None:
        self._lock = threading.RLock()
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        reading = mode[0] == "r"
        # Every argument is checked before the file is opened, which may empty it.
        dictionary = as_dictionary(dictionary)
        workers, primer = Workers(threads, executor), primer_of(dictionary)
        limit = MemoryLimit(memory_limit, primer)
        if not reading:
            options: dict[str, Any] = {"model": model, "level": level, "dictionary": dictionary}
            self._writer = Writer(
                partial(Compressor, threads=threads, executor=executor, **options)
            )
        elif model is not None or level is not None:
            raise ValueError("model and level apply only to writing; the header has them")
        self._owns_file = isinstance(filename, str | bytes | os.PathLike)
        if isinstance(filename, str | bytes | os.PathLike):
            self._file = builtins.open(filename, mode[0] + "b", buffering=0)  # noqa: SIM115
        elif hasattr(filename, "read" if reading else "write"):
            self._file = filename
        else:
            raise TypeError("filename must be a path or a binary file object")
        if self._writer:
            UNCLOSED[self] = self._writer, self._file
        else:
            self._reader = Original(self._file, workers, limit, primer)

    def close(self) -> None:
        """Finish the stream, if writing, and close the file."""
        with self._lock:
            file, self._file = self._file, None
            if file is None:
                return
            try:
                if self._writer:
                    UNCLOSED.pop(self, None)
                    self._writer.finish(file)
                elif self._reader:
                    self._reader.close()
            finally:
                self._reader = None
                if self._owns_file:
                    file.close()

    def __del__(self) -> None:
        """A process that only inherited a writer, through a fork, must not finish it."""
        if self._file is not None and (not self._writer or self._writer.process == os.getpid()):
            self.close()

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def name(self) -> Any:
        return self._open_file().name

    @property
    def mode(self) -> str:
        return "wb" if self._writer else "rb"

    def fileno(self) -> int:
        """The descriptor of the compressed file."""
        file = self._open_file()
        return file.fileno() if hasattr(file, "fileno") else super().fileno()

    def readable(self) -> bool:
        self._open_file()
        return not self._writer

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._decoded().seekable

    def read(self, size: int | None = -1) -> bytes:
        with self._lock:
            return self._decoded().read(_count(size))

    def read1(self, size: int = -1) -> bytes:
        with self._lock:
            wanted = io.DEFAULT_BUFFER_SIZE if operator.index(size) < 0 else size
            return self.read(wanted and len(self._decoded().peek(wanted)))

    def peek(self, size: int = -1) -> bytes:
        """Some of what comes next, without moving on."""
        with self._lock:
            return self._decoded().peek(max(_count(size), io.DEFAULT_BUFFER_SIZE))

    def readline(self, size: int | None = -1) -> bytes:
        with self._lock:
            return self._decoded().read(_count(size), line=True)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move in the original bytes. A read then decodes its block, and any that it copies."""
        with self._lock:
            return self._decoded().seek(offset, whence)

    def tell(self) -> int:
        self._open_file()
        return self._writer.written if self._writer else self._decoded().position

    def write(self, data: Buffer) -> int:
        """Compress `data`. The file is complete only after `close`."""
        with self._lock:
            file = self._open_file()
            if not self._writer:
                raise io.UnsupportedOperation("the file is not open for writing")
            view = byte_view(data)
            self._writer.write(file, view)
        return len(view)

    def flush(self, mode: int | None = None) -> None:
        """Write out every whole block. The data of the unfinished one stays in memory.

        With `FLUSH_BLOCK` that data is written too, at the cost of a few bytes, so that it can be
        recovered after a crash. With `FLUSH_FRAME` the stream ends, and a later write starts
        another.
        """
        if mode is not None:
            integer("mode", mode, FLUSH_BLOCK, FLUSH_FRAME)
        with self._lock:
            file = self._open_file()
            if self._writer:
                self._writer.flush(file, mode)

    def _open_file(self) -> IO[bytes]:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _decoded(self) -> Original:
        self._open_file()
        if self._reader is None:
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader


def _count(size: int | None) -> int:
    return -1 if size is None else operator.index(size)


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
    """Open a .sct file in binary or text mode.

    Parameters
    ----------
    filename : path, or any object with `read` or `write`
    mode : str
        "r", "w", "x" or "a", with "b" (the default) or "t".
    encoding, errors, newline
        For text mode, as in the built-in `open`.
    **options
        Those of SkipCTSFile.

    Examples
    --------
    >>> archive = io.BytesIO()
    >>> with open(archive, "wt", encoding="utf-8", level=6) as file:
    ...     print("a line", file=file)
    >>> open(io.BytesIO(archive.getvalue())).read()
    b'a line\\n'
    """
    if not isinstance(mode, str):
        raise ValueError(f"invalid mode: {mode!r}")
    if "t" not in mode:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline apply only to text mode")
        return SkipCTSFile(filename, mode, **options)
    if "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding)
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # fails before a file is emptied
    binary: Any = SkipCTSFile(filename, mode.replace("t", ""), **options)
    if binary.readable():
        return io.TextIOWrapper(binary, encoding, errors, newline)
    # A byte-order mark is written only to a file that can seek, and stands at 0.
    continues = mode.startswith("a") and _has_contents(filename)
    binary.seekable, binary.tell = lambda: True, lambda: int(continues)
    text = TextFile(binary, encoding, errors, newline, write_through=True)
    del binary.seekable, binary.tell
    return text


class TextFile(io.TextIOWrapper):
    """A text file that is being written. Its `flush` takes the modes of SkipCTSFile's."""

    FLUSH_BLOCK = FLUSH_BLOCK
    FLUSH_FRAME = FLUSH_FRAME

    def flush(self, mode: int | None = None) -> None:
        super().flush()
        if mode is not None:
            cast(SkipCTSFile, self.buffer).flush(mode)

    def seekable(self) -> bool:
        return False


def _has_contents(target: PathOrFile) -> bool:
    if not isinstance(target, str | bytes | os.PathLike):
        return is_seekable(target) and target.tell() > 0
    if not os.path.isfile(target):
        return False
    try:
        with builtins.open(target, "rb") as file:
            return Directory(ArchiveFile(file)).size_up_to(1) > 0
    except (OSError, SkipCTSError):
        return os.path.getsize(target) > 0
