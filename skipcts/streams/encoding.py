"""Cuts data into blocks, and makes a stream of them."""

from binascii import crc32
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from skipcts.container.blocks import Block, write_head
from skipcts.container.bodies import checksum_of
from skipcts.container.header import VERSION, Header, write_header
from skipcts.container.index import Ending
from skipcts.dictionaries.primer import Primer
from skipcts.format.engines import STORED
from skipcts.format.memory import working_memory
from skipcts.planning import memory, planner
from skipcts.planning.opening.cutter import Cutter, apart_from
from skipcts.planning.survey import copies
from skipcts.settings.registry import configure, model_number
from skipcts.streams.block_encoding import Coded, encode_block, is_message
from skipcts.streams.budget import Budget
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers
from skipcts.units import KIB, MIB

if TYPE_CHECKING:
    from skipcts.planning.patching.finder import EchoFinder
    from skipcts.streams.log_encoding import LogEncoder

# A longer flush is a block of its own, with a model that is fitted to it. Text gains less by that.
LONGEST_LOGGED, LONGEST_LOGGED_TEXT = 64 * KIB, 2 * MIB
CONTROLS, MOST_CONTROLS = bytes([*range(9), *range(14, 27)]), 0.01


def _suits_a_log(data: bytearray, primer: Primer | None) -> bool:
    if len(data) <= LONGEST_LOGGED:
        return True
    if primer or len(data) > LONGEST_LOGGED_TEXT:  # it may be a patch
        return False
    return len(data.translate(None, CONTROLS)) >= (1 - MOST_CONTROLS) * len(data)


def header_for(budget: Budget, primer: Primer | None) -> Header:
    settings = budget.settings
    if settings.memory != budget.asked:
        settings = configure(settings, memory=budget.asked)
    number, dictionary = model_number(settings.name), primer.id if primer else b""
    return Header(VERSION, number, settings.label(), settings.window, dictionary)


def _echo_finder_for(budget: Budget, primer: Primer) -> "EchoFinder":
    from skipcts.planning.patching.finder import EchoFinder

    return EchoFinder(budget.settings, primer)


class StreamEncoder:
    """Its output depends on the settings, the bytes and the flushes alone."""

    def __init__(
        self,
        budget: Budget,
        workers: Workers,
        primer: Primer | None = None,
        header: Header | None = None,
        shortest_far_copy: int = copies.SHORTEST_FAR_COPY,
    ) -> None:
        self._budget, self._settings, self._primer = budget, budget.settings, primer
        self._scheduler: Scheduler[Coded] = Scheduler(workers)
        self._progress = workers.progress
        self._header = header or header_for(budget, primer)
        self._finder = copies.CopyFinder(
            self._settings.window, memory.most_copies(self._settings), shortest_far_copy
        )
        self._cutter = Cutter(self._settings.block_size if self._settings.open else 0)
        self._echo_finder = _echo_finder_for(budget, primer) if primer else None
        self._ending = Ending()
        self.opened: Counter[str] = Counter()  # the sorts of stream that were, so far
        self._buffer = bytearray()
        self._offset = self._stream_id = 0
        self._started = False
        self._log: LogEncoder | None = None  # the block that flushes are adding to

    def write(self, data: memoryview) -> Iterator[bytes]:
        """Yield whatever part of the stream is ready."""
        while data:
            room = self._settings.block_size - len(self._buffer)
            self._buffer += data[:room]
            data = data[room:]
            if len(self._buffer) == self._settings.block_size:
                yield from self._submit(is_all=False)

    def drain(self) -> Iterator[bytes]:
        """Yield the blocks that are under way."""
        while self._scheduler:
            yield from self._next_block()

    def flush(self) -> Iterator[bytes]:
        """Yield all that it takes to decode what has been written, and keep the model if it can."""
        if self._log and not self._buffer:
            return
        if not (self._buffer and _suits_a_log(self._buffer, self._primer)):
            yield from self.end_block()
            return
        data, self._buffer = bytes(self._buffer), bytearray()
        if not (self._log and self._log.has_room_for(len(data))):
            from skipcts.streams.log_encoding import LogEncoder

            yield from self.end_block()
            self._log = LogEncoder(self._settings, self._primer, self._block_at(0, 0), data)
            self._stream_id = self._log.head.stream_id
            yield self._log.start()
        self._offset += len(data)
        yield self._log.pieces(data)
        if self._progress:
            self._progress(len(data))

    def end_block(self) -> Iterator[bytes]:
        """The same, and what is written next starts a block."""
        yield from self._seal_log()
        while self._buffer or not self._started:
            yield from self._submit(is_all=True)
        yield from self.drain()

    def finish(self) -> Iterator[bytes]:
        """Yield the rest of the stream."""
        if self._log and self._log.has_room_for(len(self._buffer)):
            yield from self.flush()
        yield from self.end_block()
        yield self._ending.frame()
        self.close()

    def close(self) -> None:
        self._scheduler.close()
        self._finder, self._log = copies.CopyFinder(window=0, most=0), None

    def _seal_log(self) -> Iterator[bytes]:
        log, self._log = self._log, None
        if log:
            self._ending.add(log.sealed_block(), len(write_head(log.head)))
            if self._finder.has_started():  # or a log alone would fill a window for nothing
                self._finder.pass_over(log.data())
            yield log.seal()

    def _submit(self, is_all: bool) -> Iterator[bytes]:
        if not self._started:
            self._started = True
            yield write_header(self._header)
        yield from self._seal_log()
        if self._buffer:
            self._scheduler.add(self._job(is_all))
        while self._scheduler.is_full():
            yield from self._next_block()

    def _job(self, is_all: bool) -> Job[Coded]:
        """For the start of the buffer. A block is shorter than that if its streams are opened."""
        data, self._buffer = bytes(self._buffer), bytearray()
        size, streams = self._cutter.cut(data, is_all)
        self._buffer += memoryview(data)[size:]
        data = data[:size]
        patch = None
        if self._echo_finder and not is_message(self._budget, self._primer, size):
            patch, streams = self._echo_finder.find(data, self._offset, streams)
        body = self._finder.body_of(data, patch.echoes if patch else (), streams)
        streams = apart_from(body, streams)
        checksum = checksum_of(body)
        self._stream_id = self._stream_id if self._offset else checksum
        block = self._block_at(size, checksum)
        self._offset += size
        if body.copies:
            block = block._replace(whole_checksum=crc32(data))
        growth = sum(each.growth() for each in streams)
        needed = planner.memory_needed(self._settings, size + growth)
        if patch and patch.sources:
            needed = max(needed, working_memory(self._settings.table_room(), size + growth))
        arguments = self._budget, block, body, self._primer, streams, patch
        return Job(encode_block, arguments, size, needed)

    def _block_at(self, size: int, checksum: int) -> Block:
        """A stored one, where the stream now ends."""
        return Block(
            self._header, 0, self._offset, size, STORED, 0, size, checksum, self._stream_id
        )

    def _next_block(self) -> Iterator[bytes]:
        block, payload, opened = self._scheduler.take()
        self.opened.update(opened)
        head = write_head(block)
        self._ending.add(block, len(head))
        yield head
        yield payload
