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
    preface, rest = _split(payload)
    if payload.only_verified and payload.size <= LARGEST_UNSEALED:
        return Body(b"")
    channel, block = NativeDecoder(preface.notes), bytearray(payload.size)
    try:
        patch = transfer_patch(channel, payload.size, preface.room, Patch())
        old = _old_version(content, patch, preface.room, lambda: tick(0))
        code_differences(channel, patch, old, block, tick)
    except ValueError as error:
        raise SkipCTSError(f"it is no patch of this dictionary: {error}") from None
    require_whole(channel)
    shifts, remainder = shifts_to_block(patch.echoes, payload.size), Body(b"")
    if size := shifts[-1].start:
        teaching = content[-MOST_PRIMED:] + old.teaching(patch.echoes, payload.size)
        remainder = read_payload(rest._replace(size=size), teaching, tick)
    view = memoryview(remainder.data)
    for start, end, _ in gaps_of(patch.echoes, payload.size):
        piece, view = view[: end - start], view[end - start :]
        block[start : start + len(piece)] = piece
    known = len(remainder.data) + shift_at(len(remainder.data), shifts)
    return Body(bytes(memoryview(block)[:known]), shifted(remainder.outside_copies(), shifts))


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


def _old_version(content: bytes, patch: Patch, room: int, pause: Callable[[], None]) -> Old:
    opener = SourceOpener(room, pause)
    return Old(content, b"".join([opener.open(content, source) for source in patch.sources]))
