import binascii
import gzip
import io

import pytest

import skipcts
from skipcts import SkipCTSError
from skipcts.container import blocks
from skipcts.container.fields import Fields, varint
from skipcts.container.header import MAGIC, write_header
from skipcts.container.recovery import Gap, Salvage
from skipcts.streams.decoding import summarise
from tests.inputs import TEXT
from tests.samples import SMALL_BLOCKS

DATA = TEXT[: 3 * 4096]
HEADER = write_header(SMALL_BLOCKS)
BLOCKS = [blocks.encode_block(SMALL_BLOCKS, n, DATA[4096 * n :][:4096]) for n in range(3)]
END = blocks.encode_end(3)
ARCHIVE = b"".join([HEADER, *BLOCKS, END])


def header(numbers, version=1, flags=0, model=6):
    parameters = b"".join(map(varint, numbers))
    start = MAGIC + bytes([version, flags | len(parameters), model]) + parameters
    return start + binascii.crc_hqx(start, 0xFFFF).to_bytes(2, "little")


def block(size, payload, number=0):
    head = blocks.SYNC + varint(number) if number else b""
    head += varint(size) + varint(len(payload)) + bytes(4)
    return head + bytes([binascii.crc32(head) & 0xFF]) + payload


def test_every_truncation_and_bit_flip_gives_the_data_or_an_error(model):
    data = b"abracadabra " * (3 if getattr(model, "paper", False) else 8)
    archive = skipcts.compress(data, model=model)
    assert data not in archive, "the block must be coded, not stored"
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


BAD = {
    "cut at a block boundary": (HEADER + BLOCKS[0], "truncated"),
    "no end marker": (ARCHIVE[:-2], "truncated"),
    "a block dropped": (HEADER + BLOCKS[0] + BLOCKS[2] + END, "missing or out of order"),
    "the last block dropped": (HEADER + BLOCKS[0] + BLOCKS[1] + END, "end marker"),
    "blocks swapped": (HEADER + BLOCKS[0] + BLOCKS[2] + BLOCKS[1] + END, "out of order"),
    "trailing junk": (ARCHIVE + b"junk", "junk"),
    "empty": (b"", "empty"),
    "foreign": (TEXT, "not a skipcts archive"),
    "gzip": (gzip.compress(DATA), "gzip"),
    "to CRLF": (ARCHIVE.replace(b"\n", b"\r\n"), "CRLF"),
    "to LF": (ARCHIVE.replace(b"\r\n", b"\n"), "converted to LF"),
    "PowerShell redirect": (ARCHIVE.decode("cp437").encode("utf-16"), "PowerShell"),
    "newer version": (header([1, 96, 12], version=2), "format version 2"),
    "unknown model": (header([1, 96, 12], model=77), "model number 77"),
    "unknown flag": (header([1, 96, 12], flags=0x40), "flag 0x40"),
    "dictionary": (header([1, 96, 12], flags=0x80), "priming dictionary"),
    "no such level": (header([10, 96, 12]), "level must be"),
    "huge blocks": (header([1, 96, 40]), "block_size must be"),
    "huge memory": (header([1, 1 << 30, 12]), "memory of"),
    "too much work": (header([0, 96, 2, 0, 496, 20], model=1), "lattice nodes"),
    "oversized block": (HEADER + block(4097, bytes(8)) + blocks.encode_end(1), "impossible"),
    "huge model": (
        header([9, 16000, 26]) + block(1 << 26, bytes(8)) + blocks.encode_end(1),
        r"needs 1\d.*GiB, above the 2 GiB limit; pass --memory",
    ),
}


@pytest.mark.parametrize("fault", BAD)
def test_each_fault_is_named(fault):
    archive, cause = BAD[fault]
    with pytest.raises(SkipCTSError, match=cause):
        skipcts.decompress(archive)


def test_a_block_is_released_only_after_its_checksum_passes():
    decompressor, middle = skipcts.Decompressor(), len(BLOCKS[1]) // 2
    assert decompressor.decompress(HEADER + BLOCKS[0] + BLOCKS[1][:middle]) == DATA[:4096]
    with pytest.raises(SkipCTSError, match="block 2 is damaged"):
        decompressor.decompress(BLOCKS[1][middle:][::-1])


@pytest.mark.parametrize("offset", [0, 7, 200])
def test_salvage_skips_a_damaged_block_and_knows_its_size(offset):
    damaged = bytearray(ARCHIVE)
    damaged[len(HEADER + BLOCKS[0]) + offset] ^= 0x10
    assert list(Salvage(bytes(damaged), 1 << 30)) == [DATA[:4096], Gap(4096), DATA[8192:]]


def test_totals_pass_two_to_the_32():
    settings = skipcts.configure(level=1, block_size=1 << 26, memory=1 << 29)
    frames = [block(1 << 26, bytes(4), number) for number in range(65)]
    archive = b"".join([write_header(settings), *frames, blocks.encode_end(65)])
    assert summarise(io.BytesIO(archive)).size == 65 << 26
    assert skipcts.open(io.BytesIO(archive)).seek(0, io.SEEK_END) == 65 << 26
    assert Fields(io.BytesIO(varint(2**40 + 1)).read).varint() == 2**40 + 1
    with pytest.raises(SkipCTSError, match="above max_length"):
        skipcts.decompress(archive, max_length=1 << 32)
