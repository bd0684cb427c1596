"""Compressor and Decompressor, which behave like those of `lzma`."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

from skipcts.container.blocks import Block, decode_block
from skipcts.container.fields import TruncatedError
from skipcts.container.parser import StreamParser, check_memory, checked_limit
from skipcts.errors import integer
from skipcts.models.registry import configure
from skipcts.models.settings import Settings
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.encoding import StreamEncoder
from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor

# No header or block head is longer.
MAX_FRAME_HEAD = 64


class Compressor:
    """Compresses one stream piece by piece. The arguments are those of `skipcts.compress`."""

    __module__ = "skipcts"

    def __init__(
        self,
        *,
        model: str | Settings | None = None,
        level: int | None = None,
        threads: int = 1,
        executor: Executor | None = None,
    ) -> None:
        self._encoder = StreamEncoder(configure(model, level=level), Workers(threads, executor))
        self._lock = threading.Lock()
        self._refusal = ""

    def compress(self, data: Buffer) -> bytes:
        """Take more data, and return whatever part of the stream is ready."""
        return self._collect(self._encoder.write(byte_view(data)))

    def flush(self) -> bytes:
        """Return the rest of the stream. The compressor cannot be used afterwards."""
        return self._collect(self._encoder.finish(), "the compressor has been flushed")

    def _collect(self, pieces: Iterator[bytes], later_refusal: str = "") -> bytes:
        with self._lock:
            if self._refusal:
                raise ValueError(self._refusal)
            self._refusal = "an earlier call failed, so this stream cannot be completed"
            try:
                output = b"".join(pieces)
            except BaseException:
                self._encoder.close()
                raise
            self._refusal = later_refusal
            return output


class Decompressor:
    """Decompresses one stream piece by piece. A block is released once its checksum passes."""

    __module__ = "skipcts"

    def __init__(self, *, memory_limit: int | None = None) -> None:
        self._memory_limit = checked_limit(memory_limit)
        self._parser = StreamParser()
        self._lock = threading.Lock()
        self._input = bytearray()
        self._output = bytearray()
        self._block: Block | None = None  # the one whose payload is next in the input

    @property
    def eof(self) -> bool:
        """Whether the stream has ended and all of its data has been returned."""
        return self._parser.ended and not self._output

    @property
    def needs_input(self) -> bool:
        """False if `decompress` can return more data without being given any."""
        return not (self._parser.ended or self._output or self._has_payload())

    @property
    def unused_data(self) -> bytes:
        """Whatever followed the end of the stream."""
        return bytes(self._input) if self.eof else b""

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Take more of the stream, and return at most `max_length` bytes, unless it is -1."""
        view, max_length = byte_view(data), integer("max_length", max_length, -1 << 63, 1 << 63)
        with self._lock:
            if self.eof:
                raise EOFError("the stream has already ended")
            self._input += view
            self._parse()
            while self._has_payload() and not 0 <= max_length <= len(self._output):
                self._decode()
                self._parse()
            count = len(self._output) if max_length < 0 else max_length
            output = bytes(self._output[:count])
            del self._output[:count]
            return output

    def _has_payload(self) -> bool:
        return self._block is not None and len(self._input) >= self._block.payload_size

    def _parse(self) -> None:
        """Read frames up to the next payload, as far as the input goes."""
        while self._block is None and not self._parser.ended:
            head = io.BytesIO(self._input[:MAX_FRAME_HEAD])
            try:
                self._block = self._parser.next_frame(head.read)
            except TruncatedError:
                return
            del self._input[: head.tell()]
        if self._block:
            check_memory(self._block, self._memory_limit)

    def _decode(self) -> None:
        assert self._block
        self._output += decode_block(self._block, bytes(self._input[: self._block.payload_size]))
        del self._input[: self._block.payload_size]
        self._block = None
