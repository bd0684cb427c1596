"""Reading and writing through any object that has `read` or `write`, however it behaves."""

import io
import os
import select
import stat
import time
from contextlib import suppress
from typing import IO, Any

# What asking a stream-like object for a method that it lacks may raise.
UNSUPPORTED = (AttributeError, OSError, ValueError, TypeError, NotImplementedError)
POLL_SECONDS = 0.01


def is_seekable(file: IO[bytes]) -> bool:
    """Pipes on Windows claim to be, and members of a streamed tar fail when asked."""
    with suppress(*UNSUPPORTED):
        raw = getattr(file, "raw", file)
        if isinstance(raw, io.FileIO):
            mode = os.fstat(raw.fileno()).st_mode
            if not (stat.S_ISREG(mode) or stat.S_ISBLK(mode)):
                return False
        return bool(file.seekable()) and file.tell() >= 0
    return False


def is_ready(file: IO[bytes], writing: bool = False, timeout: float | None = 0) -> bool | None:
    """Whether `file` can be used without waiting, or None if the system cannot tell."""
    try:
        if not hasattr(select, "poll"):
            readers, writers = ([], [file.fileno()]) if writing else ([file.fileno()], [])
            return any(select.select(readers, writers, [], timeout))
        poll = select.poll()
        poll.register(file.fileno(), select.POLLOUT if writing else select.POLLIN)
    except UNSUPPORTED:
        return None
    return bool(poll.poll(timeout))


def _wait(file: IO[bytes], writing: bool) -> None:
    if is_ready(file, writing, timeout=None) is None:
        time.sleep(POLL_SECONDS)


def read_some(file: IO[bytes], count: int) -> bytes:
    """At most `count` bytes, and none only at the end. It waits for a non-blocking file."""
    while True:
        with suppress(BlockingIOError):
            data: bytes | None = file.read(count)
            if isinstance(data, str):
                raise TypeError("the file must be open in binary mode")
            if data is not None:
                return data
        _wait(file, writing=False)


def write_fully(file: IO[bytes], data: bytes) -> None:
    """A raw or non-blocking file may take only part of a write."""
    left: Any = data
    while left:
        try:
            count: int | None = file.write(left)
        except BlockingIOError as error:
            count = getattr(error, "characters_written", 0)
            _wait(file, writing=True)
        else:
            if not isinstance(file, io.RawIOBase) and not (type(count) is int and count > 0):
                return  # an object that does not count has taken it all
            if not count:
                _wait(file, writing=True)
        left = memoryview(left)[count or 0 :]


def flush_fully(file: IO[bytes]) -> None:
    while hasattr(file, "flush"):
        with suppress(BlockingIOError):
            return file.flush()
        _wait(file, writing=True)
    return None


class PatientFile(io.FileIO):
    """A descriptor that blocks, even if another process has made it non-blocking."""

    def readinto(self, buffer: Any) -> int:
        while (count := super().readinto(buffer)) is None:
            _wait(self, writing=False)
        return count

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(1 << 20), b""))

    def read(self, size: int | None = -1) -> bytes:
        return io.RawIOBase.read(self, -1 if size is None else size)

    def write(self, data: Any) -> int:
        while (count := super().write(data)) is None:
            _wait(self, writing=True)
        return count
