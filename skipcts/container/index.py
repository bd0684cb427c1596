"""How a format 2 stream ends: with a marker, or after several blocks with an index of them."""

from binascii import crc32
from typing import NamedTuple

from skipcts.container.blocks import Block
from skipcts.container.fields import damaged, sealed, varint, varints, word
from skipcts.format.limits import MAX_BLOCK_SIZE, MAX_TABLE, TABLE_UNIT

END = 0xE5  # followed by the count of blocks, 0 or 1
INDEX_SYNC = b"\xb5SCi"
TRAILER_SIZE = 8  # the index's own length and its check, by which it is found from behind


class Index(NamedTuple):
    stream_id: int
    table: int  # the largest
    blocks: list[tuple[int, int]]  # each one's size in the archive, and its original size


class Ending:
    """Is told of each block. A writer writes the result, and a reader expects it."""

    def __init__(self) -> None:
        self.count = self.offset = self.stream_id = 0
        self._table = 0
        self._entries = bytearray()

    def add(self, block: Block, head_size: int) -> None:
        self.count, self.offset = self.count + 1, self.offset + block.size
        self.stream_id, self._table = block.stream_id, max(self._table, block.table)
        self._entries += varint(head_size + block.payload_size) + varint(block.size)

    def frame(self) -> bytes:
        if self.count <= 1:
            return bytes([END, self.count])
        numbers = varint(self._table // TABLE_UNIT) + self._entries
        start = INDEX_SYNC + word(self.stream_id) + varint(len(numbers)) + numbers
        return sealed(start + word(len(start) + TRAILER_SIZE))


def read_index(frame: bytes) -> Index:
    """The index that is all of `frame`."""
    if not frame.startswith(INDEX_SYNC) or word(crc32(frame[:-4])) != frame[-4:]:
        raise damaged("its index fails its check")
    numbers = varints(frame[len(INDEX_SYNC) + 4 : -TRAILER_SIZE])
    if len(numbers) < 6 or len(numbers) % 2 or numbers[1] * TABLE_UNIT > MAX_TABLE:
        raise damaged("its index is impossible")
    blocks = list(zip(numbers[2::2], numbers[3::2], strict=True))
    if not all(stored and 0 < size <= MAX_BLOCK_SIZE for stored, size in blocks):
        raise damaged("its index is impossible")
    stream_id = int.from_bytes(frame[len(INDEX_SYNC) :][:4], "little")
    return Index(stream_id, numbers[1] * TABLE_UNIT, blocks)
