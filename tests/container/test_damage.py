"""Each way for an archive to be invalid, and the error that names it."""

import gzip
import io

import pytest

import skipcts
from skipcts import SkipCTSError
from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import Block, write_head
from skipcts.container.bodies import checksum_of
from skipcts.container.fields import Fields, sealed, varint, word
from skipcts.container.index import INDEX_SYNC, read_index
from skipcts.engines.mixing.skipmix import Design
from skipcts.engines.payload import Plan, encode_payload
from skipcts.engines.recipe import Unmodelled
from skipcts.format import segments
from skipcts.format._bytecode import ByteCode
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Body, pack_copies
from skipcts.planning.fit._codes import fit_code
from skipcts.planning.survey._survey import histogram
from skipcts.streams.summary import summarise
from tests.container.forging import block_1, frames, header
from tests.inputs import TEXT, golden
from tests.samples import SMALL_BLOCKS

DATA = TEXT[: 3 * 4096]
ARCHIVE = skipcts.compress(DATA, model=SMALL_BLOCKS)
HEADER, *BLOCKS, INDEX = frames(ARCHIVE)
OLD_HEADER, *OLD_BLOCKS, OLD_END = frames(golden("level-2-blocks.sct"))


def test_every_truncation_and_bit_flip_gives_the_data_or_an_error(model):
    data = b"abracadabra " * (3 if model.paper else 5) + b"cadabraabra " * 3
    archive = skipcts.compress(data, model=model)
    assert summarise(io.BytesIO(archive)).seconds > 0, "the block must be coded"
    for size in range(len(archive)):
        with pytest.raises(SkipCTSError):
            skipcts.decompress(archive[:size])
    for bit in range(8 * len(archive)):
        flipped = bytearray(archive)
        flipped[bit // 8] ^= 1 << bit % 8
        try:
            restored = skipcts.decompress(flipped)
        except SkipCTSError:
            continue
        assert restored == data


def one_block(payload=bytes(8), size=999, engine=5, table=1 << 18, checksum=0, **more):
    block = Block(None, 0, 0, size, engine, table, len(payload), checksum, **more)
    return HEADER + write_head(block) + payload + b"\xe5\1"


def recipe(*fields, engine=5, format=2):
    """A payload with (value, bits) fields: for skipmix, those after its first byte code."""
    encoder = NativeEncoder(1000)
    if engine == 5:
        Design((6,), 2, 1).transfer(RecipeFields(encoder))
        if format == 1:
            encoder.uniform(1, 4)
        else:  # no final maps, one kind, and the natural alphabet
            encoder.uniform(0, 3 + 7 + 3)
        ByteCode.transfer(encoder, fit_code(histogram(DATA)))
    for value, bits in (*fields, (0, 256)):
        encoder.uniform(value, bits)
    if format == 1:
        return header([1, 96, 12]) + block_1(999, encoder.finish()) + b"\0\1"
    return one_block(encoder.finish(), engine=engine)


def copying(type, distance):
    encoder, copies = NativeEncoder(99), [segments.Segment(0, 999, type, distance)]
    encode_payload(Plan(Unmodelled(), 0, copies, bytes(999)), encoder)
    checksum = checksum_of(Body(bytes(999), pack_copies(copies)))
    return one_block(encoder.finish(), engine=1, checksum=checksum, whole_checksum=0)


def with_index(change):
    index = read_index(INDEX)
    numbers = [index.table >> 16, *change([number for entry in index.blocks for number in entry])]
    body = b"".join(map(varint, numbers))
    start = INDEX_SYNC + word(index.stream_id) + varint(len(body)) + body
    return ARCHIVE[: -len(INDEX)] + sealed(start + word(len(start) + 8))


def joined(*pieces):
    return b"".join(pieces)


ONES = (2**16 - 1, 16)
OTHER = frames(skipcts.compress(DATA[::-1], model=SMALL_BLOCKS))
BAD = {
    "cut at a block boundary": (HEADER + BLOCKS[0], "truncated"),
    "no index": (ARCHIVE[: -len(INDEX)], "truncated"),
    "a block dropped": (joined(HEADER, BLOCKS[0], BLOCKS[2], INDEX), "missing or out of order"),
    "the last block dropped": (joined(HEADER, *BLOCKS[:2], INDEX), "describes other blocks"),
    "a block of another stream": (joined(HEADER, BLOCKS[0], *OTHER[2:]), "out of order"),
    "trailing junk": (ARCHIVE + b"junk", "junk"),
    "junk after padding": (ARCHIVE + bytes(9) + b"junk", "junk"),
    "empty": (b"", "empty"),
    "foreign": (TEXT, "not a skipcts archive"),
    "gzip": (gzip.compress(DATA, mtime=0), "gzip"),
    "to CRLF": (ARCHIVE.replace(b"\n", b"\r\n"), "CRLF"),
    "to LF": (ARCHIVE.replace(b"\r\n", b"\n"), "converted to LF"),
    "PowerShell redirect": (ARCHIVE.decode("cp437").encode("utf-16"), "PowerShell"),
    "newer version": (header([1, 96, 12], version=3), "format version 3"),
    "unknown flag": (header([], version=2, flags=0x40, rest=b"\0"), "flag 0x40"),
    "huge window": (header([], version=2, rest=b"\x40"), "window of 2"),
    "unknown engine": (one_block(engine=31), "engine number 31"),
    "huge block": (one_block(size=1 << 40), "impossible"),
    "huge table": (one_block(table=1 << 50), "above 16 GiB"),
    "large table": (one_block(table=9 << 30), "needs 9 GiB, above the 2 GiB limit; pass --memory"),
    "too many patterns": (recipe((63, 6)), "count of patterns"),
    "unknown variable": (recipe((0, 6), (1, 2), ONES), "pattern variable 63"),
    "too deep": (recipe((200, 8), engine=3), "stored depth"),
    "too much work": (recipe((96, 8), (2, 2), (1, 1), (2, 3), engine=2), "lattice is too large"),
    "a copy from before the stream": (copying(segments.FAR_COPY, 5000), "outside the window"),
    "a copy from no dictionary": (copying(segments.DICTIONARY_COPY, 999), "the dictionary"),
    "an unknown segment": (recipe((0, 8), engine=1), "unknown kind"),
    "a forged index": (with_index(lambda numbers: numbers[::-1]), "describes other blocks"),
    "1: a block dropped": (joined(OLD_HEADER, *OLD_BLOCKS[::2], OLD_END), "out of order"),
    "1: the last block dropped": (joined(OLD_HEADER, *OLD_BLOCKS[:2], OLD_END), "end marker"),
    "1: unknown model": (header([1, 96, 12], model=77), "model number 77"),
    "1: dictionary": (header([1, 96, 12], flags=0x80), "priming dictionary"),
    "1: no such level": (header([10, 96, 12]), "level must be"),
    "1: huge blocks": (header([1, 96, 40]), "block_size must be"),
    "1: huge memory": (header([1, 1 << 30, 12]), "memory of"),
    "1: too much work": (header([0, 96, 2, 0, 496, 20], model=1), "lattice nodes"),
    "1: oversized block": (header([1, 96, 12]) + block_1(4097, bytes(8)) + b"\0\1", "impossible"),
    "1: unknown pattern": (recipe((0, 6), (126, 7), format=1), "not in the catalogue"),
    "1: unknown variable": (recipe((0, 6), (127, 7), (1, 2), (31, 5), format=1), "variable"),
    "1: unknown tuning": (recipe((0, 6), (0, 7), (15, 4), format=1), "tuning number"),
    "1: unknown kind": (recipe((0, 6), (0, 7), (0, 4), (5, 4), (1, 1), format=1), "unknown kind"),
    "1: copy from nowhere": (recipe((0, 6), (0, 7), (0, 4), (9, 4), (1, 1), format=1), "outside"),
}


@pytest.mark.parametrize("fault", BAD)
def test_each_fault_is_named(fault):
    archive, cause = BAD[fault]
    with pytest.raises(SkipCTSError, match=cause):
        skipcts.decompress(archive)


@pytest.mark.parametrize(
    "change",
    [
        lambda numbers: [numbers[0], numbers[1] - 9, numbers[2], numbers[3] + 9, *numbers[4:]],
        lambda numbers: [numbers[0] - 9, numbers[1], numbers[2] + 9, *numbers[3:]],
        lambda numbers: [*numbers[:-1], 1 << 25],
        lambda numbers: [1 << 60] * 6,
    ],
)
def test_a_forged_index_never_gives_wrong_bytes(change):
    with skipcts.open(io.BytesIO(with_index(change))) as file, pytest.raises(SkipCTSError):
        file.seek(5000), file.read()


def test_a_label_that_this_release_does_not_know_is_no_obstacle():
    archive = header([7] * 30, version=2, model=99, rest=b"\0") + ARCHIVE[len(HEADER) :]
    assert skipcts.decompress(archive) == DATA
    assert summarise(io.BytesIO(archive)).models == [None]


def test_the_two_formats_can_be_mixed():
    old = golden("level-2-blocks.sct")
    data = skipcts.decompress(old)
    with skipcts.open(io.BytesIO(ARCHIVE + old + ARCHIVE)) as file:
        assert file.read() == DATA + data + DATA
        assert (file.seek(len(DATA) + 9000), file.read())[1] == data[9000:] + DATA


def test_a_byte_code_that_is_too_deep_is_a_clear_error():
    with pytest.raises(SkipCTSError, match="byte code"):
        ByteCode(list(range(40)), {(low, 40): low + 1 for low in range(39)})


def test_a_block_is_released_only_after_its_checksum_passes():
    decompressor, middle = skipcts.Decompressor(), len(BLOCKS[1]) // 2
    assert decompressor.decompress(HEADER + BLOCKS[0] + BLOCKS[1][:middle]) == DATA[:4096]
    with pytest.raises(SkipCTSError, match="block 2 is damaged"):
        decompressor.decompress(BLOCKS[1][middle:][::-1])


def test_totals_pass_two_to_the_32():
    blocks = [block_1(1 << 26, bytes(4), number) for number in range(65)]
    archive = b"".join([header([1, 512, 26]), *blocks, b"\0", varint(65)])
    assert summarise(io.BytesIO(archive)).size == 65 << 26
    assert skipcts.open(io.BytesIO(archive)).seek(0, io.SEEK_END) == 65 << 26
    assert Fields(io.BytesIO(varint(2**40 + 1)).read).varint() == 2**40 + 1
    with pytest.raises(SkipCTSError, match="above max_length"):
        skipcts.decompress(archive, max_length=1 << 32)
