"""A file that records are appended to, each of which survives a crash of the program."""

import os
import threading
import warnings
from collections import deque
from contextlib import suppress
from io import FileIO
from weakref import WeakValueDictionary

from skipcts.errors import SkipCTSError
from skipcts.files import write_fully
from skipcts.settings.base import Settings
from skipcts.streams.dictionary import Dictionary, primer_of
from skipcts.streams.incremental import FLUSH_BLOCK, Compressor
from skipcts.streams.mending import mend


class LogFile:
    """A stream has one model, so it has one writer. `log_file` gives each path just one of these.

    It opens the file when it needs to: at first, after `close`, and after any failure.
    """

    def __init__(self, path: str, settings: Settings, dictionary: Dictionary | None) -> None:
        self.path, self.settings, self.dictionary = path, settings, dictionary
        self._lock, self._process = threading.RLock(), os.getpid()
        self._file: FileIO | None = None
        self._compressor: Compressor | None = None
        self._waiting, self._is_writing = deque[bytes](), False

    def open(self, truncate: bool = False) -> None:
        self._leave_parent()
        with self._lock:
            if self._file:
                return
            file = FileIO(self.path, "a+")
            try:
                _lock_out_others(file)
                if truncate:
                    file.truncate(0)
                self._mend(file)
            except BaseException:
                file.close()
                raise
            self._file = file

    def write(self, record: bytes) -> None:
        """It is with the operating system when this returns."""
        self._leave_parent()
        with self._lock:
            self._waiting.append(record)
            if self._is_writing:  # a signal's handler has logged in the middle of a record
                return
            self._is_writing = True
            try:
                while self._waiting:
                    self._append(self._waiting.popleft())
            except BaseException:
                self._abandon()
                raise
            finally:
                self._is_writing = False

    def close(self) -> None:
        """End the stream."""
        self._leave_parent()
        with self._lock:
            if self._is_writing:
                return
            try:
                if (
                    self._file
                    and not self._compressor
                    and not os.fstat(self._file.fileno()).st_size
                ):
                    self._compressor = self._new_compressor()  # an empty file is no archive
                if self._file and self._compressor:
                    write_fully(self._file, self._compressor.flush())
            finally:
                self._abandon()

    def _append(self, record: bytes) -> None:
        self.open()
        assert self._file
        self._compressor = self._compressor or self._new_compressor()
        write_fully(self._file, self._compressor.compress(record, FLUSH_BLOCK))

    def _new_compressor(self) -> Compressor:
        return Compressor(model=self.settings, dictionary=self.dictionary)

    def _mend(self, file: FileIO) -> None:
        if not file.seekable():
            return
        file.seek(0)
        try:
            is_whole = mend(file, primer_of(self.dictionary))
        except SkipCTSError as error:
            raise SkipCTSError(f"cannot append to {self.path}: {error}") from None
        if not is_whole:
            message = f"{self.path} is damaged; read it with skipcts decompress --recover"
            warnings.warn(message, RuntimeWarning, stacklevel=1)

    def _abandon(self) -> None:
        file, self._file, self._compressor = self._file, None, None
        if file:
            with suppress(OSError):
                file.close()

    def _leave_parent(self) -> None:
        """After a fork, the stream that is open is not this process's to go on with."""
        if self._process != os.getpid():
            self._lock, self._process = threading.RLock(), os.getpid()
            self._waiting, self._is_writing = deque(), False
            self._abandon()


def _lock_out_others(file: FileIO) -> None:
    if os.name != "posix":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        cause = "another process is writing this log; give each its own, or use a QueueHandler"
        raise BlockingIOError(error.errno, cause, file.name) from None
    except OSError:  # this file system has no locks
        pass


_FILES: WeakValueDictionary[str, LogFile] = WeakValueDictionary()


def log_file(path: str, settings: Settings, dictionary: Dictionary | None) -> LogFile:
    """If the path has one already, the next stream in it has these settings."""
    path = os.path.realpath(path)
    found = _FILES.setdefault(path, LogFile(path, settings, dictionary))
    if (found.settings, found.dictionary) != (settings, dictionary):
        found.close()
        found.settings, found.dictionary = settings, dictionary
    return found
