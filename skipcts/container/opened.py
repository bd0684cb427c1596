"""The payload of an opened block: each layer's size and notes, and the engine's own payload."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from skipcts.container.blocks import Block
from skipcts.container.fields import Fields, TruncatedError, sealed, varint
from skipcts.errors import SkipCTSError
from skipcts.format.limits import TABLE_UNIT, most_opened
from skipcts.format.memory import BUFFERS
from skipcts.units import KIB

# The notes of a larger block have a CRC-32, so that recovery can use the checks in its payload.
LARGEST_UNSEALED = 256 * KIB


MOST_LAYERS = 2


class Layer(NamedTuple):
    """Its notes turn `size` bytes into those of the layer before, or into the block's."""

    size: int
    notes: bytes


class Parts(NamedTuple):
    size: int  # of the bytes that the engine codes
    table: int  # the engine's
    layers: list[Layer]
    payload: bytes


def extra_memory(size: int, layers: Sequence[Layer]) -> int:
    """What the head adds to the engine's table, so that it declares all that decoding needs."""
    growth = max(layer.size for layer in layers) - size
    return BUFFERS * max(growth, 0) // TABLE_UNIT * TABLE_UNIT


def preface(layers: Sequence[Layer]) -> bytes:
    """Twice the size of a layer's notes has 1 added if another layer follows."""
    start = b""
    for count, (size, notes) in enumerate(layers, start=1):
        has_next = 1 if count < len(layers) else 0
        start += varint(size) + varint(2 * len(notes) + has_next) + notes
    return sealed(start) if layers[-1].size > LARGEST_UNSEALED else start


def parts_of(block: Block, payload: bytes) -> Parts:
    if not block.is_opened:
        return Parts(block.size, block.table, [], payload)
    fields, layers, has_next = Fields(io.BytesIO(payload).read), list[Layer](), 1
    try:
        while has_next and len(layers) < MOST_LAYERS:
            size = fields.varint()
            length, has_next = divmod(fields.varint(), 2)
            layers.append(Layer(size, fields.take(min(length, len(payload)))))
    except TruncatedError:
        raise SkipCTSError("its payload runs out early") from None
    table = block.table - extra_memory(block.size, layers)
    for size, _ in layers:
        if not 0 < size <= most_opened(block.size) or table < 0:
            raise SkipCTSError(
                f"it would open from {block.size:,} bytes to {size:,}, past the limit"
            )
    if not payload.startswith(start := preface(layers)):
        raise SkipCTSError("its notes fail their check")
    return Parts(layers[-1].size, table, layers, payload[len(start) :])


def closed_sizes(block: Block, layers: Sequence[Layer]) -> list[tuple[Layer, int]]:
    """Each layer, from the innermost, with the size that it closes to."""
    sizes = [block.size, *(layer.size for layer in layers)]
    return list(zip(layers, sizes, strict=False))[::-1]
