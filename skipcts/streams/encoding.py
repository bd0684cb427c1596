"""Cuts data into blocks, and makes a stream of them."""

from collections.abc import Iterator

from skipcts.container.blocks import encode_block, encode_end
from skipcts.container.header import write_header
from skipcts.models.settings import Settings
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers


class StreamEncoder:
    """Its output depends on the settings and the bytes alone, however they are split."""

    def __init__(self, settings: Settings, workers: Workers) -> None:
        self._settings = settings
        self._scheduler = Scheduler(workers)
        self._header = write_header(settings)
        self._buffer = bytearray()
        self._count = 0

    def write(self, data: memoryview) -> Iterator[bytes]:
        """Yield whatever part of the stream is ready."""
        while data:
            room = self._settings.block_size - len(self._buffer)
            self._buffer += data[:room]
            data = data[room:]
            if len(self._buffer) == self._settings.block_size:
                yield from self._submit()

    def finish(self) -> Iterator[bytes]:
        """Yield the rest of the stream."""
        yield from self._submit()
        yield from self._scheduler.drain()
        yield encode_end(self._count)
        self.close()

    def close(self) -> None:
        self._scheduler.close()

    def _submit(self) -> Iterator[bytes]:
        if self._header:
            yield self._header
            self._header = b""
        if self._buffer:
            data, self._buffer = bytes(self._buffer), bytearray()
            arguments = self._settings, self._count, data
            self._count += 1
            memory = self._settings.memory_needed(len(data))
            yield from self._scheduler.submit(Job(encode_block, arguments, len(data), memory))
