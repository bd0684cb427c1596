"""The payload of a patch: its notes, and then another engine's payload for its remainder."""

import io
from collections.abc import Callable
from typing import NamedTuple

from skipcts.coding._channels import NativeDecoder
from skipcts.container.fields import Fields, TruncatedError, sealed, varint
from skipcts.container.opened import LARGEST_UNSEALED
from skipcts.engines.payload import Payload, Tick, read_payload, require_whole
from skipcts.errors import SkipCTSError, unsupported
from skipcts.format.engines import ENGINES
from skipcts.format.limits import MAX_BLOCK_SIZE, MOST_PRIMED, TABLE_UNIT
from skipcts.format.segments import Body
from skipcts.patches.echoes import gaps_of, shifts_to_block
from skipcts.patches.old import Old
from skipcts.patches.patch import Patch, code_differences, transfer_patch
from skipcts.patches.sources import SourceOpener
from skipcts.transforms.closing import shift_at, shifted

SOURCE_BUFFERS = 2


class Preface(NamedTuple):
    engine: int  # the remainder's
    room: int  # that the contents of its sources take
    notes: bytes

    def to_bytes(self, size: int) -> bytes:
        """For a block of `size` bytes."""
        start = bytes([self.engine]) + varint(self.room) + varint(len(self.notes)) + self.notes
        return sealed(start) if size > LARGEST_UNSEALED else start


def sources_memory(room: int) -> int:
    """What the head adds to the table of the remainder's engine."""
    return SOURCE_BUFFERS * room // TABLE_UNIT * TABLE_UNIT


def read_patch(payload: Payload, content: bytes, tick: Tick) -> Body:
    """As `read_payload`. `content` is the dictionary's."""
    if payload.only_verified and payload.size <= LARGEST_UNSEALED:
        return Body(b"")
    reading = PatchReading(payload, content, lambda: tick(0))
    reading.read_differences(tick)
    if not reading.rest.size:
        return reading.body(Body(b""))
    return reading.body(read_payload(reading.rest, reading.teaching(), tick))


class PatchReading:
    """Reads the sources and the echoes. The differences and the `rest` come next."""

    def __init__(self, payload: Payload, content: bytes, pause: Callable[[], None]) -> None:
        preface, rest = _split(payload)
        self.channel, self._block = NativeDecoder(preface.notes), bytearray(payload.size)
        try:
            self.patch = transfer_patch(self.channel, payload.size, preface.room, Patch())
            opener = SourceOpener(preface.room, pause)
            opened = [opener.open(content, source) for source in self.patch.sources]
            self._old = Old(content, b"".join(opened))
            if not all(map(self._old.holds, self.patch.echoes)):
                raise ValueError("an echo's source lies outside the dictionary")
        except ValueError as error:
            raise SkipCTSError(f"it is no patch of this dictionary: {error}") from None
        self._shifts = shifts_to_block(self.patch.echoes, payload.size)
        self.rest = rest._replace(size=self._shifts[-1].start)

    def read_differences(self, tick: Tick) -> None:
        """`tick` is told of each echo."""
        code_differences(self.channel, self.patch, self._old, self._block, tick)
        require_whole(self.channel)

    def teaching(self) -> bytes:
        """The dictionary of the remainder."""
        taught = self._old.teaching(self.patch.echoes, len(self._block))
        return self._old.content[-MOST_PRIMED:] + taught

    def body(self, remainder: Body) -> Body:
        """If that is cut, so is this."""
        block, view = self._block, memoryview(remainder.data)
        for start, end, _ in gaps_of(self.patch.echoes, len(block)):
            piece, view = view[: end - start], view[end - start :]
            block[start : start + len(piece)] = piece
        known = len(remainder.data) + shift_at(len(remainder.data), self._shifts)
        copies = shifted(remainder.outside_copies(), self._shifts)
        return Body(bytes(memoryview(block)[:known]), copies)


def _split(payload: Payload) -> tuple[Preface, Payload]:
    fields = Fields(io.BytesIO(payload.data).read)
    try:
        engine, room = fields.number(1), fields.varint()
        preface = Preface(engine, room, fields.take(min(fields.varint(), len(payload.data))))
    except TruncatedError:
        raise SkipCTSError("its payload runs out early") from None
    if not payload.data.startswith(start := preface.to_bytes(payload.size)):
        raise SkipCTSError("its notes fail their check")
    if engine not in ENGINES or not ENGINES[engine].recipe:
        raise SkipCTSError(unsupported(f"engine number {engine} within a patch"))
    table = payload.table - sources_memory(room)
    if room > MAX_BLOCK_SIZE or table < 0:
        raise SkipCTSError(f"it would open {room:,} bytes of the dictionary, past the limit")
    return preface, payload._replace(engine=engine, table=table, data=payload.data[len(start) :])
