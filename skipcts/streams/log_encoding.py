"""Writes what is flushed as the pieces of a log."""

from binascii import crc32

from skipcts.container.blocks import Block, write_head
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import slice_of
from skipcts.format.engines import LOG
from skipcts.format.limits import LEAST_PRIMED, MAX_BLOCK_SIZE
from skipcts.logs._log import Log
from skipcts.logs._pieces import MAX_PIECE, MOST_FRAMING
from skipcts.logs.preface import LONGEST_PREFACE, Preface, write_preface
from skipcts.planning.logs import plan_log
from skipcts.settings.base import Settings
from skipcts.units import KIB

SHORTEST_CUT = KIB  # of a long flush. Each piece is one native call, which no signal stops


class LogEncoder:
    """`block` has the log's place in its stream, and `first` is the first that will be written."""

    def __init__(
        self, settings: Settings, primer: Primer | None, block: Block, first: bytes
    ) -> None:
        (recipe, table), checksum = plan_log(settings), crc32(first)
        primed = primer.content[-LEAST_PRIMED:] if primer and recipe.may_be_primed() else b""
        self._preface = write_preface(Preface(recipe, primed))
        self.head = block._replace(
            size=settings.block_size,
            engine=LOG,
            table=table,
            payload_size=len(self._preface),
            checksum=checksum,
            stream_id=block.stream_id if block.offset else checksum,
            uses_dictionary=bool(primed),
        )
        self._log = Log(recipe, table, self.head.size, primed, checksum)
        self._cut = min(max(slice_of(recipe), SHORTEST_CUT), MAX_PIECE)
        self._most_stored = min(2 * self.head.size, MAX_BLOCK_SIZE - LONGEST_PREFACE)

    def start(self) -> bytes:
        return write_head(self.head) + self._preface

    def has_room_for(self, size: int) -> bool:
        most = size + (size // self._cut + 1) * MOST_FRAMING
        log = self._log
        return log.size + size <= self.head.size and log.stored + most <= self._most_stored

    def pieces(self, data: bytes) -> bytes:
        if len(data) <= self._cut:
            return self._log.encode(data)
        view, starts = memoryview(data), range(0, len(data), self._cut)
        return b"".join([self._log.encode(view[start : start + self._cut]) for start in starts])

    def seal(self) -> bytes:
        return self._log.seal()

    def sealed_block(self) -> Block:
        """As an index sees it."""
        stored = len(self._preface) + self._log.stored + len(self.seal())
        return self.head._replace(size=self._log.size, payload_size=stored)

    def data(self) -> bytes:
        return self._log.data(0)
