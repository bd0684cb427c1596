"""Follows a log, whose head cannot tell how long it will be, and decodes it whole or in runs.

A *run* is the pieces that have come so far. It is a Block too, but needs the runs before it.
"""

from collections.abc import Callable, Iterator

from skipcts.container.blocks import Block
from skipcts.container.fields import TruncatedError, damaged
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Tick, slice_of
from skipcts.errors import SkipCTSError
from skipcts.format.limits import MAX_BLOCK_SIZE
from skipcts.format.segments import Body, Data
from skipcts.logs._log import Log
from skipcts.logs._pieces import MAX_PIECE, MOST_FRAMING, Scan, scan
from skipcts.logs.preface import read_preface


class OpenLog:
    """It is shown the bytes that follow the head, and decodes nothing."""

    def __init__(self, head: Block) -> None:
        self.head, self.is_sealed = head, False
        self._size = self._stored = 0

    def look(self, data: Data) -> Scan:
        """At what follows the runs so far. The first run has the preface too."""
        preface = 0 if self._stored else self.head.payload_size
        if len(data) <= preface:
            return Scan(0, 0, is_sealed=False, is_damaged=False, needed=preface + 1)
        found = scan(memoryview(data)[preface:], self.head.size - self._size)
        is_empty = found.is_sealed and not (self._size or found.size)
        if is_empty or self._stored + preface + found.needed > MAX_BLOCK_SIZE:
            return Scan(0, 0, is_sealed=False, is_damaged=True, needed=0)
        stored = preface + found.stored if found.stored else 0
        return found._replace(stored=stored, needed=preface + found.needed)

    def take(self, found: Scan, is_run: bool = False) -> Block:
        """The run that `look` has found. If there is none, the error says why."""
        if not found.stored:
            raise fault_of(found)
        assert self.head.log
        part = self.head.log._replace(
            size_before=self._size, stored_before=self._stored, is_run=is_run
        )
        run = self.head._replace(size=found.size, payload_size=found.stored, log=part)
        run = run._replace(offset=self.head.offset + self._size)
        self._size, self._stored = self._size + found.size, self._stored + found.stored
        self.is_sealed = found.is_sealed
        return run

    def so_far(self) -> Block:
        """All the runs as one block."""
        return self.head._replace(size=self._size, payload_size=self._stored)


def fault_of(found: Scan) -> SkipCTSError:
    """Why there are no more pieces."""
    return damaged("a piece of a log is impossible") if found.is_damaged else TruncatedError()


class LogDecoder:
    """For a log and the start of its payload. After a signal, a call can be made again."""

    def __init__(self, block: Block, payload: bytes, primer: Primer | None) -> None:
        assert block.log
        if block.uses_dictionary and primer is None:
            raise SkipCTSError("it needs a dictionary")
        content = primer.content if primer and block.uses_dictionary else b""
        self._preface_size = block.log.preface_size
        recipe, primed = read_preface(payload[: self._preface_size], content)
        self.log = Log(recipe, block.table, block.log.capacity, primed, block.checksum)
        self._step = slice_of(recipe)

    @property
    def stored(self) -> int:
        """The bytes of the payload that have passed their checks."""
        return self._preface_size + self.log.stored

    def verified(self, run: Block, payload: bytes, tick: Tick | None) -> bytes:
        """As much of a run as passes its checks."""
        assert run.log
        view, told = memoryview(payload), self.log.size
        while self.log.decode(view[self.stored - run.log.stored_before :], self._step):
            if tick:
                tick(self.log.size - told)
            told = self.log.size
        return self.log.data(run.log.size_before)

    def each_piece(self, read: Callable[[int, int], bytes], start: int) -> Iterator[bytes]:
        """Those that pass, of the payload at `start`. `read` takes a place and a size."""
        while True:
            first, size = self.stored, self.log.size
            view = memoryview(read(start + first, MAX_PIECE + MOST_FRAMING))
            while self.log.decode(view[self.stored - first :], 1):
                if self.log.size > size:
                    yield self.log.data(size)
                size = self.log.size
            if self.stored == first:
                return

    def whole(self, run: Block, payload: bytes, tick: Tick | None) -> Body:
        assert run.log
        data = self.verified(run, payload, tick)
        if len(data) != run.size or self.stored != run.log.stored_before + run.payload_size:
            raise SkipCTSError("a piece of it fails its check")
        return Body(data)
