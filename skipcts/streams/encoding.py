"""Cuts data into blocks, and makes a stream of them."""

from binascii import crc32
from collections.abc import Iterator
from functools import lru_cache

from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import MAX_GROWTH, STORED, Block, write_head
from skipcts.container.bodies import DISGUISED, checksum_of
from skipcts.container.header import VERSION, Header, write_header
from skipcts.container.index import Ending
from skipcts.engines._segments import RAW_TYPE
from skipcts.engines.dictionary import Primer
from skipcts.engines.payload import Body, Planned, Tick, encode_payload
from skipcts.engines.recipe import engine_number
from skipcts.planning import copies, memory, planner
from skipcts.planning._history import History
from skipcts.settings.base import Settings
from skipcts.settings.registry import model_number
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers

# Below this a payload and its two sizes cannot be smaller than the bytes themselves.
SHORTEST_CODED = 12


def encode_block(
    settings: Settings, block: Block, body: Body, primer: Primer | None, tick: Tick | None = None
) -> tuple[Block, bytes]:
    """The finished head and the payload of a block. They depend on the arguments alone."""
    content = primer.content if primer else None

    def attempt(planned: Planned, data: bytes, room: int) -> tuple[Block, bytes] | None:
        encoder = NativeEncoder(room)
        encode_payload(planned, encoder, data, content, tick)
        if (payload := encoder.finish()) is None:
            return None
        engine, table = engine_number(planned.recipe), planned.table
        coded = block._replace(engine=engine, table=table, payload_size=len(payload))
        return coded._replace(uses_dictionary=primer is not None), payload

    if block.size >= SHORTEST_CODED:
        planned, data = planner.plan(settings, body, content or b"")
        if any(type != RAW_TYPE for type, _, _ in planned.segments):
            if found := attempt(planned, data, block.size - 6):
                return found
            tick = None  # it has been told of these bytes
    if body.copies:
        found = attempt(planner.unmodelled(body), body.data, block.size + MAX_GROWTH)
        assert found, "each copy saves more than it costs"
        return found
    if tick:
        tick(block.size)
    return block, body.data.translate(DISGUISED)


@lru_cache(maxsize=1)
def _index_of(primer: Primer) -> History:
    return copies.index_of(primer.content)


class StreamEncoder:
    """Its output depends on the settings, the bytes and the flushes alone."""

    def __init__(self, settings: Settings, workers: Workers, primer: Primer | None = None) -> None:
        if primer and settings.paper:
            raise ValueError("the papers' own settings take no dictionary")
        self._settings, self._primer = settings, primer
        self._scheduler: Scheduler[tuple[Block, bytes]] = Scheduler(workers)
        label = model_number(settings.name), settings.label()
        self._header = Header(VERSION, *label, settings.window, primer.id if primer else b"")
        self._finder, self._ending = copies.CopyFinder(settings.window), Ending()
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
        self._finder = copies.CopyFinder(0)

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
        body = self._finder.body_of(data, _index_of(self._primer) if self._primer else None)
        checksum = checksum_of(body)
        self._stream_id = self._stream_id if self._offset else checksum
        block = Block(
            self._header, 0, self._offset, size, STORED, 0, size, checksum, self._stream_id
        )
        self._offset += size
        if body.copies:
            block = block._replace(whole_checksum=crc32(data))
        needed = memory.memory_needed(self._settings, size)
        return Job(encode_block, (self._settings, block, body, self._primer), size, needed)

    def _next_block(self) -> Iterator[bytes]:
        block, payload = self._scheduler.take()
        head = write_head(block)
        self._ending.add(block, len(head))
        yield head
        yield payload
