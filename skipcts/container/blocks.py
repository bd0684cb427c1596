"""Blocks: independent pieces of the input, each with its sizes and a checksum."""

from binascii import crc32
from typing import NamedTuple

from skipcts.coding.payload import Tick, decode_payload, encode_payload
from skipcts.container.fields import Fields, varint
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings

# Starts every block but the first, so that recovery can find it after damage.
SYNC = b"\xb5SCb"
END = 0


class Block(NamedTuple):
    """What a block declares about itself."""

    settings: Settings
    number: int
    size: int
    stored: bool
    payload_size: int
    checksum: int


def checksum(number: int, data: bytes) -> int:
    """Starting from the block's number makes a block valid in one place only."""
    return crc32(data, number & 0xFFFFFFFF)


def encode_block(settings: Settings, number: int, data: bytes, tick: Tick | None = None) -> bytes:
    """The whole frame for `data`. It depends on the arguments alone."""
    payload = encode_payload(settings, data, tick)
    head = SYNC + varint(number) if number else b""
    head += varint(len(data)) + varint(len(payload) if payload else 0)
    head += checksum(number, data).to_bytes(4, "little")
    return b"".join([head, bytes([crc32(head) & 0xFF]), payload or data])


def encode_end(count: int) -> bytes:
    return bytes([END]) + varint(count)


def read_block_head(settings: Settings, fields: Fields, first: bool) -> Block:
    """Read a block up to its payload. `fields` has taken the first byte."""
    if first:
        number, size = 0, fields.varint(fields.taken[0])
    else:
        if fields.taken[0] != SYNC[0] or fields.take(len(SYNC) - 1) != SYNC[1:]:
            raise SkipCTSError("the archive is damaged: a block does not start where it should")
        number, size = fields.varint(), fields.varint()
    coded_size, expected = fields.varint(), fields.number(4)
    if crc32(fields.taken) & 0xFF != fields.number(1):
        raise SkipCTSError("the archive is damaged: a block's sizes fail their check")
    if not 0 < size <= settings.block_size or coded_size >= size or coded_size % 4:
        raise SkipCTSError(
            f"a block declares {size:,} bytes coded in {coded_size:,}, which is impossible "
            f"with blocks of {settings.block_size:,}"
        )
    return Block(settings, number, size, not coded_size, coded_size or size, expected)


def decode_block(block: Block, payload: bytes, tick: Tick | None = None) -> bytes:
    """The block's original bytes, which are returned only if their checksum passes."""
    try:
        data = (
            payload if block.stored else decode_payload(block.settings, payload, block.size, tick)
        )
        if checksum(block.number, data) != block.checksum:
            raise SkipCTSError("its checksum does not match")
    except SkipCTSError as error:
        raise SkipCTSError(f"block {block.number + 1} is damaged: {error}") from None
    if tick and block.stored:
        tick(block.size)
    return data
