"""The blocks and the end marker of format 1, which is read and no longer written."""

from binascii import crc32

from skipcts.coding._channels import NativeDecoder
from skipcts.container.blocks import FORMAT_1, Block
from skipcts.container.fields import Fields, Read, damaged
from skipcts.container.header import Header, parameters_of
from skipcts.engines.payload import Tick, finish_walk, require_whole
from skipcts.errors import SkipCTSError
from skipcts.format.engines import STORED

SYNC = b"\xb5SCb"
END = 0


class Frames:
    """Follows the frames after a header. Its state changes only once a whole one has been read."""

    def __init__(self, header: Header, count: int = 0) -> None:
        self._header, self._count = header, count
        self._last_was_short = False

    def next_block(self, read: Read) -> Block | None:
        """The head of the next block, or None at the end of the stream."""
        fields = Fields(read)
        if fields.number(1) == END:
            if fields.varint() != self._count:
                raise damaged("its end marker counts other blocks")
            return None
        block = read_head(self._header, fields, first=self._count == 0)
        if block.number != self._count or self._last_was_short:
            raise SkipCTSError(f"block {self._count + 1} is missing or out of order")
        self._count += 1
        self._last_was_short = block.size < parameters_of(self._header).block_size
        return block


def read_head(header: Header, fields: Fields, first: bool) -> Block:
    """Read a block up to its payload. `fields` has taken the first byte."""
    if not first and (fields.taken != SYNC[:1] or fields.take(len(SYNC) - 1) != SYNC[1:]):
        raise damaged("a block does not start where it should")
    number, size, coded_size, checksum = checked_sizes(fields, first)
    parameters = parameters_of(header)
    if not 0 < size <= parameters.block_size or coded_size >= size or coded_size % 4:
        raise SkipCTSError(
            f"a block declares {size:,} bytes coded in {coded_size:,}, which is impossible "
            f"with blocks of {parameters.block_size:,}"
        )
    engine, table = (FORMAT_1, parameters.table_size(size)) if coded_size else (STORED, 0)
    offset = number * parameters.block_size
    return Block(header, number, offset, size, engine, table, coded_size or size, checksum)


def checked_sizes(fields: Fields, first: bool) -> tuple[int, int, int, int]:
    """What follows the sync: the number, the size, the coded size and the checksum."""
    number, size = (0, fields.varint(fields.taken)) if first else (fields.varint(), fields.varint())
    coded_size, checksum = fields.varint(), fields.number(4)
    if crc32(fields.taken) & 0xFF != fields.number(1):
        raise damaged("a block's sizes fail their check")
    return number, size, coded_size, checksum


def decode(block: Block, payload: bytes, tick: Tick | None) -> bytes:
    """The block's bytes. Its checksum starts from its number, so it is valid in one place only."""
    data = payload
    if block.engine != STORED:
        channel, decoded = NativeDecoder(payload), bytearray(block.size)
        recipe, walk = parameters_of(block.header).read_recipe(channel)
        finish_walk(walk(recipe.engine(channel, decoded, block.table)), channel, recipe, tick)
        require_whole(channel)
        data = bytes(decoded)
    if crc32(data, block.number & 0xFFFFFFFF) != block.checksum:
        raise SkipCTSError("its checksum does not match")
    return data
