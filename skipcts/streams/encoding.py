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

if TYPE_CHECKING:
    from skipcts.planning.patching.linker import Linker


def header_for(budget: Budget, primer: Primer | None) -> Header:
    settings = budget.settings
    if settings.memory != budget.asked:
        settings = configure(settings, memory=budget.asked)
    number, dictionary = model_number(settings.name), primer.id if primer else b""
    return Header(VERSION, number, settings.label(), settings.window, dictionary)


def _linker_for(budget: Budget, primer: Primer) -> "Linker":
    from skipcts.planning.patching.linker import Linker

    return Linker(budget.settings, primer)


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
        self._header = header or header_for(budget, primer)
        self._finder = copies.CopyFinder(
            self._settings.window, memory.most_copies(self._settings), shortest_far_copy
        )
        self._cutter = Cutter(self._settings.block_size if self._settings.open else 0)
        self._linker = _linker_for(budget, primer) if primer else None
        self._ending = Ending()
        self.opened: Counter[str] = Counter()  # the sorts of stream that were, so far
        self._buffer = bytearray()
        self._offset = self._stream_id = 0
        self._started = False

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

    def end_block(self) -> Iterator[bytes]:
        """Yield all that it takes to decode what has been written."""
        while self._buffer or not self._started:
            yield from self._submit(is_all=True)
        yield from self.drain()

    def finish(self) -> Iterator[bytes]:
        """Yield the rest of the stream."""
        yield from self.end_block()
        yield self._ending.frame()
        self.close()

    def close(self) -> None:
        self._scheduler.close()
        self._finder = copies.CopyFinder(window=0, most=0)

    def _submit(self, is_all: bool) -> Iterator[bytes]:
        if not self._started:
            self._started = True
            yield write_header(self._header)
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
        if self._linker and not is_message(self._budget, self._primer, size):
            patch, streams = self._linker.link(data, self._offset, streams)
        body = self._finder.body_of(data, patch.links if patch else (), streams)
        streams = apart_from(body, streams)
        checksum = checksum_of(body)
        self._stream_id = self._stream_id if self._offset else checksum
        block = Block(
            self._header, 0, self._offset, size, STORED, 0, size, checksum, self._stream_id
        )
        self._offset += size
        if body.copies:
            block = block._replace(whole_checksum=crc32(data))
        growth = sum(each.growth() for each in streams)
        needed = planner.memory_needed(self._settings, size + growth)
        if patch and patch.sources:
            needed = max(needed, working_memory(self._settings.table_room(), size + growth))
        arguments = self._budget, block, body, self._primer, streams, patch
        return Job(encode_block, arguments, size, needed)

    def _next_block(self) -> Iterator[bytes]:
        block, payload, opened = self._scheduler.take()
        self.opened.update(opened)
        head = write_head(block)
        self._ending.add(block, len(head))
        yield head
        yield payload
