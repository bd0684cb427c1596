"""The head of a block: what it declares about itself, and how format 2 spells that."""

from binascii import crc32
from typing import NamedTuple

from skipcts.container.fields import Fields, damaged, sealed, varint, word
from skipcts.container.header import Header
from skipcts.errors import SkipCTSError, unsupported
from skipcts.format.engines import ENGINES, LOG, PATCH, STORED
from skipcts.format.limits import MAX_BLOCK_SIZE, MAX_GROWTH, MAX_TABLE, TABLE_UNIT

# Starts every block but the first, so that recovery can find it after damage.
SYNC = b"\xb5SC2"

# The form byte:   7         6         5     4      3      0
#                | copies | dictionary | 0 | opened | engine |
# Bit 5 counts as part of the engine's number. With it, a first block's form could be the END
# marker.
HAS_COPIES, USES_DICTIONARY, IS_OPENED, ENGINE_MASK = 0x80, 0x40, 0x10, 0x2F
FORMAT_1 = -1  # in place of an engine, for a block whose stream's header names it


class LogPart(NamedTuple):
    """A log's head has the first two in place of its sizes. See logs.py."""

    capacity: int
    preface_size: int
    size_before: int = 0  # of the runs before this one
    stored_before: int = 0
    is_run: bool = False  # whether more of the log may follow


class Block(NamedTuple):
    header: Header
    number: int  # counting from 0. Format 2 does not store it
    offset: int  # in the stream's original bytes
    size: int  # of its original bytes
    engine: int
    table: int  # the bytes of the engine's tables
    payload_size: int
    checksum: int  # of its body
    stream_id: int = 0  # the first block's checksum
    uses_dictionary: bool = False
    whole_checksum: int | None = None  # with copies: of the bytes once they are filled in
    is_opened: bool = False  # see opened.py. Its `table` then also counts the opened bytes
    log: LogPart | None = None


def write_head(block: Block) -> bytes:
    head, form = b"", block.engine
    if block.offset:
        head = SYNC + word(block.stream_id) + varint(block.offset)
    if block.uses_dictionary:
        form |= USES_DICTIONARY
    if block.is_opened:
        form |= IS_OPENED
    if block.whole_checksum is not None:
        form |= HAS_COPIES
    head += bytes([form]) + varint(block.size)
    if block.engine != STORED:
        head += varint(block.payload_size) + varint(block.table // TABLE_UNIT)
    head += word(block.checksum)
    return sealed(head if block.whole_checksum is None else head + word(block.whole_checksum))


def read_head(header: Header, fields: Fields, first: bool) -> Block:
    """Read a block up to its payload. `fields` has taken the form if it is first, else SYNC."""
    stream_id, offset = (0, 0) if first else (fields.number(4), fields.varint())
    form, size = fields.taken[0] if first else fields.number(1), fields.varint()
    engine = form & ENGINE_MASK
    payload_size, table = (size, 0) if engine == STORED else (fields.varint(), fields.varint())
    checksum, whole = fields.number(4), fields.number(4) if form & HAS_COPIES else None
    if crc32(fields.taken) != fields.number(4):
        raise damaged("a block's head fails its check")
    if engine not in ENGINES or (form & IS_OPENED and not _may_be_opened(engine)):
        raise SkipCTSError(unsupported(f"engine number {form & (IS_OPENED | ENGINE_MASK)}"))
    if not 0 < size <= MAX_BLOCK_SIZE or payload_size > size + MAX_GROWTH:
        raise SkipCTSError(
            f"a block declares {size:,} bytes coded in {payload_size:,}, which is impossible"
        )
    if engine == LOG and whole is not None:
        raise SkipCTSError("a log declares copies, which is impossible")
    if table * TABLE_UNIT > MAX_TABLE:
        raise SkipCTSError(
            f"a block declares a table of {table * TABLE_UNIT:,} bytes, above 16 GiB"
        )
    return Block(
        header=header,
        number=0,
        offset=offset,
        size=size,
        engine=engine,
        table=table * TABLE_UNIT,
        payload_size=payload_size,
        checksum=checksum,
        stream_id=checksum if first else stream_id,
        uses_dictionary=bool(form & USES_DICTIONARY),
        whole_checksum=whole,
        is_opened=bool(form & IS_OPENED),
        log=LogPart(size, payload_size) if engine == LOG else None,
    )


def _may_be_opened(engine: int) -> bool:
    return engine == PATCH or ENGINES[engine].recipe is not None
