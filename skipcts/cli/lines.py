"""--flush-lines: compresses each line as it comes."""

import io
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import IO

from skipcts.cli.source import Source
from skipcts.cli.stopping import STOPPING_SIGNALS, stop
from skipcts.files import is_ready
from skipcts.streams.encoding import StreamEncoder
from skipcts.units import KIB

READ_SIZE = 16 * KIB  # its lines are written together


class WokenError(Exception):
    """Ends a wait for input."""


class Patience:
    """A signal waits until the lines that have been read are written. A second one does not."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self.is_waiting = False

    def handle(self, number: int, frame: FrameType | None) -> None:
        if self.signal is not None:
            stop(number, frame)
        self.signal = number
        if self.is_waiting:
            raise WokenError

    def read(self, source: Source) -> bytes:
        """What the source has at hand, or nothing after a signal."""
        with suppress(WokenError):
            self.is_waiting = True
            if self.signal is None:
                is_ready(source.file, timeout=None)  # this takes nothing, so it is safe to break
            self.is_waiting = False
        return source.file.read1(READ_SIZE) if self.signal is None else b""


@contextmanager
def _patience() -> Iterator[Patience]:
    patience, ours = Patience(), []
    for number in STOPPING_SIGNALS:
        if signal.getsignal(number) is stop:
            signal.signal(number, patience.handle)
            ours.append(number)
    try:
        yield patience
    finally:
        for number in ours:
            if signal.getsignal(number) == patience.handle:
                signal.signal(number, stop)
    if patience.signal is not None:
        stop(patience.signal, None)


def compress_lines(source: Source, file: IO[bytes], encoder: StreamEncoder) -> tuple[int, int]:
    """Return both sizes. The stream is ended even if a signal stops the command."""
    size = compressed = 0
    with _patience() as patience:
        while data := patience.read(source):
            pieces: list[bytes] = []
            for line in io.BytesIO(data):
                pieces += encoder.write(memoryview(line))
                if line.endswith(b"\n"):
                    pieces += encoder.flush()
            size, compressed = size + len(data), compressed + file.write(b"".join(pieces))
            file.flush()
        compressed += sum(map(file.write, encoder.finish()))
        file.flush()
    return size, compressed
