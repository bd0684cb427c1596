"""The payload of an opened block: its opened size, its notes, and the engine's own payload."""

import io
from typing import NamedTuple

from skipcts.container.blocks import Block
from skipcts.container.fields import Fields, TruncatedError, sealed, varint
from skipcts.errors import SkipCTSError
from skipcts.format.limits import TABLE_UNIT, most_opened
from skipcts.format.memory import BUFFERS
from skipcts.units import KIB

# The notes of a larger block have a CRC-32, so that recovery can use the checks in its payload.
LARGEST_UNSEALED = 256 * KIB


class Parts(NamedTuple):
    size: int  # of the bytes that the engine codes
    table: int  # the engine's
    notes: bytes
    payload: bytes


def extra_memory(size: int, opened_size: int) -> int:
    """What the head adds to the engine's table, so that it declares all that decoding needs."""
    return BUFFERS * max(opened_size - size, 0) // TABLE_UNIT * TABLE_UNIT


def preface(opened_size: int, notes: bytes) -> bytes:
    start = varint(opened_size) + varint(len(notes)) + notes
    return sealed(start) if opened_size > LARGEST_UNSEALED else start


def parts_of(block: Block, payload: bytes) -> Parts:
    if not block.is_opened:
        return Parts(block.size, block.table, b"", payload)
    fields = Fields(io.BytesIO(payload).read)
    try:
        size = fields.varint()
        notes = fields.take(min(fields.varint(), len(payload)))
    except TruncatedError:
        raise SkipCTSError("its payload runs out early") from None
    table = block.table - extra_memory(block.size, size)
    if not 0 < size <= most_opened(block.size) or table < 0:
        raise SkipCTSError(f"it would open from {block.size:,} bytes to {size:,}, past the limit")
    if not payload.startswith(start := preface(size, notes)):
        raise SkipCTSError("its notes fail their check")
    return Parts(size, table, notes, payload[len(start) :])
