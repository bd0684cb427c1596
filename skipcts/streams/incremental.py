"""Compressor and Decompressor, which behave like those of `lzma`."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, NoReturn

from skipcts.container.blocks import Block
from skipcts.container.bodies import Runs, decode_block
from skipcts.container.fields import TruncatedError
from skipcts.container.header import Header
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.parser import StreamParser
from skipcts.container.window import Window
from skipcts.errors import SkipCTSError, integer
from skipcts.settings.base import Settings
from skipcts.settings.registry import configure
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.dictionary import Dictionary, primer_of
from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from skipcts.container.logs import OpenLog

# The modes of flushing, with the names that `compression.zstd` gives them.
CONTINUE = 0
FLUSH_BLOCK = 1
FLUSH_FRAME = 2


class Unpicklable:
    def __reduce__(self) -> NoReturn:
        raise TypeError(f"cannot pickle a {type(self).__name__}")


class Compressor(Unpicklable):
    """Compresses one stream piece by piece. The arguments are those of `skipcts.compress`.

    Examples
    --------
    >>> compressor = Compressor(level=1)
    >>> sent = compressor.compress(b"a line") + compressor.flush(Compressor.FLUSH_BLOCK)
    >>> Decompressor().decompress(sent)
    b'a line'
    """

    __module__ = "skipcts"

    CONTINUE = CONTINUE
    FLUSH_BLOCK = FLUSH_BLOCK
    FLUSH_FRAME = FLUSH_FRAME

    def __init__(
        self,
        *,
        model: str | Settings | None = None,
        level: int | None = None,
        threads: int = 1,
        executor: Executor | None = None,
        dictionary: Dictionary | Buffer | None = None,
    ) -> None:
        from skipcts.streams.budget import budget_for
        from skipcts.streams.encoding import StreamEncoder

        settings, workers = configure(model, level=level), Workers(threads, executor)
        primer = primer_of(dictionary)
        self._encoder = StreamEncoder(budget_for(settings, primer), workers, primer)
        self._lock = threading.Lock()
        self._refusal = ""

    def compress(self, data: Buffer, mode: int = CONTINUE) -> bytes:
        """Take more data, and return whatever part of the stream is ready.

        With one of the modes of `flush`, it then flushes too.
        """
        mode = integer("mode", mode, CONTINUE, FLUSH_FRAME)
        output = self._collect(self._encoder.write(byte_view(data)))
        return output if mode == CONTINUE else output + self.flush(mode)

    def flush(self, mode: int = FLUSH_FRAME) -> bytes:
        """Return the rest of the stream, after which the compressor cannot be used.

        With `FLUSH_BLOCK` the stream goes on, and all the data so far can be decoded and checked
        from what has been returned. The model keeps what it has learnt, so this costs a few bytes.
        """
        if integer("mode", mode, FLUSH_BLOCK, FLUSH_FRAME) == FLUSH_BLOCK:
            return self._collect(self._encoder.flush())
        return self._collect(self._encoder.finish(), "the compressor has been flushed")

    def _drain(self) -> bytes:
        """The whole blocks that threads are still working on."""
        return self._collect(self._encoder.drain())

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


class Decompressor(Unpicklable):
    """Decompresses one stream piece by piece. A block is released once its checksum passes.

    `memory_limit` and `dictionary` are those of `skipcts.decompress`.
    """

    __module__ = "skipcts"

    def __init__(
        self, *, memory_limit: int | None = None, dictionary: Dictionary | Buffer | None = None
    ) -> None:
        self._primer = primer_of(dictionary)
        self._limit = MemoryLimit(memory_limit, self._primer)
        self._parser, self._window = StreamParser(), Window(self._primer)
        self._lock = threading.Lock()
        self._input = bytearray()
        self._output = bytearray()
        self._cursor = 0  # in the input, while a frame is being read
        self._block: Block | None = None  # the one whose payload is next in the input
        self._log: OpenLog | None = None  # the one whose pieces are
        self._runs = Runs(self._primer)
        self._refusal: SkipCTSError | None = None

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
        """Take more of the stream, and return at most `max_length` bytes, unless it is -1.

        Raises SkipCTSError if the stream is damaged, and EOFError once it has ended.
        """
        view, max_length = byte_view(data), integer("max_length", max_length, -1 << 63, 1 << 63)
        with self._lock:
            if self.eof:
                raise EOFError("the stream has already ended")
            if self._refusal:
                raise self._refusal
            self._input += view
            try:
                self._parse()
                while self._has_payload() and not 0 <= max_length <= len(self._output):
                    self._decode()
                    self._parse()
            except SkipCTSError as error:
                self._refusal = error
                raise
            count = len(self._output) if max_length < 0 else max_length
            output = bytes(self._output[:count])
            del self._output[:count]
            return output

    def _has_payload(self) -> bool:
        return self._block is not None and len(self._input) >= self._block.payload_size

    def _read(self, count: int) -> bytes:
        self._cursor += count
        return bytes(self._input[self._cursor - count : self._cursor])

    def _parse(self) -> None:
        """Read frames up to the next payload, as far as the input goes."""
        while self._block is None and not self._parser.ended:
            try:
                frame = self._next_run(self._log) if self._log else self._next_frame()
            except TruncatedError:
                return
            if isinstance(frame, Block):
                self._limit.check(frame)
                self._block = frame
            elif frame:
                check_dictionary(frame.dictionary, self._primer)
            else:
                self._window = Window(None)

    def _next_frame(self) -> Header | Block | None:
        self._cursor = 0
        frame = self._parser.next_frame(self._read)
        del self._input[: self._cursor]
        if not (isinstance(frame, Block) and frame.log):
            return frame
        from skipcts.container.logs import OpenLog

        self._log = OpenLog(frame)
        return self._next_run(self._log)

    def _next_run(self, log: OpenLog) -> Block:
        run = log.take(log.look(self._input), is_run=True)
        if log.is_sealed:
            self._parser.end_log(log.so_far())
            self._log = None
        return run

    def _decode(self) -> None:
        block = self._block
        assert block
        payload = bytes(self._input[: block.payload_size])
        if block.log:
            body = self._runs.decode(block, payload)
        else:
            body = decode_block(block, payload, self._primer)
        self._output += self._window.complete(block, block.offset, body)
        del self._input[: block.payload_size]
        self._block = None
