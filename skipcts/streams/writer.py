"""Writes a stream to a file, and completes it even if the program never closes it."""

import atexit
import gc
import io
import os
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from skipcts.files import flush_fully, write_fully
from skipcts.streams.incremental import FLUSH_BLOCK, FLUSH_FRAME, Compressor


class Writer:
    """After a failure nothing more is written, so a broken stream never looks whole."""

    def __init__(self, new_compressor: Callable[[], Compressor]) -> None:
        self._new_compressor = new_compressor
        self._compressor: Compressor | None = new_compressor()
        self._failed = self._exiting = False
        self.process = os.getpid()
        self.written = 0

    def write(self, file: IO[bytes], data: memoryview) -> None:
        self.process = os.getpid()
        if self._compressor is None:
            self._compressor = self._new_compressor()
        self._send(file, lambda compressor: compressor.compress(data))
        self.written += len(data)
        if self._exiting:  # there may be no later chance
            self.flush(file, FLUSH_FRAME)

    def flush(self, file: IO[bytes], mode: int | None) -> None:
        """With no `mode`, only whole blocks are written."""
        if self._compressor is not None:
            self._send(file, Compressor._drain if mode is None else lambda c: c.flush(mode))
            if mode not in (None, FLUSH_BLOCK):
                self._compressor = None
        flush_fully(file)

    def finish(self, file: IO[bytes]) -> None:
        if self._compressor is not None and not self._failed:
            self._send(file, Compressor.flush)
            self._compressor = None

    def prepare_for_exit(self, file: IO[bytes]) -> None:
        """Complete the stream. Whatever is still written becomes a whole stream at once."""
        self._exiting = True
        self.finish(file)
        flush_fully(file)

    def _send(self, file: IO[bytes], produce: Callable[[Compressor], bytes]) -> None:
        if self._failed:
            raise ValueError("an earlier write failed, so this file cannot be completed")
        assert self._compressor
        self._failed = True
        write_fully(file, produce(self._compressor))
        self._failed = False


# Each open SkipCTSFile's writer and file. Being here also keeps a collection of garbage from
# closing the file before its writer.
UNCLOSED: weakref.WeakKeyDictionary[io.IOBase, tuple[Writer, IO[bytes]]]
UNCLOSED = weakref.WeakKeyDictionary()


@atexit.register
def _complete_streams() -> None:
    """Finalizers run too late for this, when modules can no longer be imported."""
    for owner, (writer, file) in reversed(list(UNCLOSED.items())):
        if writer.process != os.getpid():
            continue
        try:
            _flush_wrappers(owner)
            with owner._lock:  # type: ignore[attr-defined]
                writer.prepare_for_exit(file)
        except (OSError, ValueError, MemoryError) as error:
            with suppress(OSError, ValueError):
                print(f"skipcts: a file that was never closed is cut: {error}", file=sys.stderr)


def _flush_wrappers(file: io.IOBase) -> None:
    """Text and buffers that the program has put around `file` may hold the last of its data."""
    for wrapper in gc.get_referrers(file):
        if isinstance(wrapper, io.TextIOWrapper | io.BufferedWriter):
            _flush_wrappers(wrapper)
            wrapper.flush()
