"""Cuts data into blocks, and makes a stream of them."""

from binascii import crc32
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import Block, write_head
from skipcts.container.bodies import DISGUISED, checksum_of
from skipcts.container.header import VERSION, Header, write_header
from skipcts.container.index import Ending
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Plan, Tick, encode_payload
from skipcts.engines.recipe import engine_number
from skipcts.format.engines import MESSAGE, STORED
from skipcts.format.limits import MAX_GROWTH, SHORTEST_CODED
from skipcts.format.segments import RAW, Body
from skipcts.planning import memory, planner
from skipcts.planning.survey import copies
from skipcts.planning.survey._history import History
from skipcts.settings.registry import configure, model_number
from skipcts.streams.budget import Budget
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers

_INDEXES: WeakKeyDictionary[Primer, History] = WeakKeyDictionary()


def encode_block(
    budget: Budget, block: Block, body: Body, primer: Primer | None, tick: Tick | None = None
) -> tuple[Block, bytes]:
    """The finished head and the payload of a block. They depend on the arguments alone."""

    def attempt(plan: Plan, room: int) -> tuple[Block, bytes] | None:
        encoder = NativeEncoder(room)
        encode_payload(plan, encoder, primer is not None, tick)
        if (payload := encoder.finish()) is None:
            return None
        engine, table = engine_number(plan.recipe), plan.table
        coded = block._replace(engine=engine, table=table, payload_size=len(payload))
        return coded._replace(uses_dictionary=primer is not None), payload

    if primer and _is_message(budget, primer, block.size) and not body.copies:
        if len(payload := primer.encode(body.data)) + 3 < block.size:
            # No decoder needs this table size. It is for `info`, which has no dictionary to ask.
            table = primer.memory() + primer.message_memory(block.size)
            coded = block._replace(engine=MESSAGE, table=table, payload_size=len(payload))
            return coded._replace(uses_dictionary=True), payload
    elif block.size >= SHORTEST_CODED:
        plan = planner.plan(budget.settings, body, primer.content if primer else b"")
        if any(segment.type != RAW for segment in plan.segments):
            if found := attempt(plan, block.size - 6):
                return found
            tick = None  # it has been told of these bytes
    if body.copies:
        found = attempt(planner.unmodelled(body), block.size + MAX_GROWTH)
        assert found, "each copy saves more than it costs"
        return found
    if tick:
        tick(block.size)
    return block, body.data.translate(DISGUISED)


def _is_message(budget: Budget, primer: Primer, size: int) -> bool:
    return budget.sends_messages and primer.takes_as_message(size)


def _index_for(budget: Budget, primer: Primer | None, size: int) -> History | None:
    if primer is None or _is_message(budget, primer, size):
        return None
    if primer not in _INDEXES:
        _INDEXES[primer] = copies.index_of(primer.content)
    return _INDEXES[primer]


def _header_for(budget: Budget, primer: Primer | None) -> Header:
    settings = budget.settings
    if settings.memory != budget.asked:
        settings = configure(settings, memory=budget.asked)
    number, dictionary = model_number(settings.name), primer.id if primer else b""
    return Header(VERSION, number, settings.label(), settings.window, dictionary)


class StreamEncoder:
    """Its output depends on the settings, the bytes and the flushes alone."""

    def __init__(self, budget: Budget, workers: Workers, primer: Primer | None = None) -> None:
        self._budget, self._settings, self._primer = budget, budget.settings, primer
        self._scheduler: Scheduler[tuple[Block, bytes]] = Scheduler(workers)
        self._header = _header_for(budget, primer)
        self._finder = copies.CopyFinder(self._settings.window, memory.most_copies(self._settings))
        self._ending = Ending()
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
                yield from self._submit()

    def drain(self) -> Iterator[bytes]:
        """Yield the blocks that are under way."""
        while self._scheduler:
            yield from self._next_block()

    def end_block(self) -> Iterator[bytes]:
        """Yield all that it takes to decode what has been written."""
        yield from self._submit()
        yield from self.drain()

    def finish(self) -> Iterator[bytes]:
        """Yield the rest of the stream."""
        yield from self.end_block()
        yield self._ending.frame()
        self.close()

    def close(self) -> None:
        self._scheduler.close()
        self._finder = copies.CopyFinder(window=0, most=0)

    def _submit(self) -> Iterator[bytes]:
        if not self._started:
            self._started = True
            yield write_header(self._header)
        if self._buffer:
            self._scheduler.add(self._job())
        while self._scheduler.is_full():
            yield from self._next_block()

    def _job(self) -> Job[tuple[Block, bytes]]:
        data, self._buffer, size = bytes(self._buffer), bytearray(), len(self._buffer)
        body = self._finder.body_of(data, _index_for(self._budget, self._primer, size))
        checksum = checksum_of(body)
        self._stream_id = self._stream_id if self._offset else checksum
        block = Block(
            self._header, 0, self._offset, size, STORED, 0, size, checksum, self._stream_id
        )
        self._offset += size
        if body.copies:
            block = block._replace(whole_checksum=crc32(data))
        needed = planner.memory_needed(self._settings, size)
        return Job(encode_block, (self._budget, block, body, self._primer), size, needed)

    def _next_block(self) -> Iterator[bytes]:
        block, payload = self._scheduler.take()
        head = write_head(block)
        self._ending.add(block, len(head))
        yield head
        yield payload
