"""Builds frames by hand, with checks that pass."""

import binascii
import io

from skipcts.container import format1
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.fields import varint, word
from skipcts.container.header import MAGIC
from skipcts.container.reader import ArchiveReader


def header(numbers, version=1, flags=0, model=6, rest=b""):
    parameters = b"".join(map(varint, numbers))
    start = MAGIC + bytes([version, flags | len(parameters), model]) + parameters + rest
    return start + binascii.crc_hqx(start, 0xFFFF).to_bytes(2, "little")


def block_1(size, payload, number=0, stored=False):
    head = format1.SYNC + varint(number) if number else b""
    head += varint(size) + varint(0 if stored else len(payload))
    head += word(binascii.crc32(payload, number))
    return head + bytes([binascii.crc32(head) & 0xFF]) + payload


def stored_1(data):
    """What release 1.0 wrote for data that does not compress, in blocks of 4 KiB."""
    pieces = [data[start : start + 4096] for start in range(0, len(data), 4096)]
    blocks = [block_1(len(piece), piece, n, stored=True) for n, piece in enumerate(pieces)]
    return b"".join([header([1, 96, 12]), *blocks, b"\0", varint(len(blocks))])


def frames(archive):
    """The header, each block, and the end of a stream."""
    reader, cuts = ArchiveReader(ArchiveFile(io.BytesIO(archive))), [0]
    while frame := reader.next_frame():
        cuts.append(
            reader.archive.position + (frame.payload_size if isinstance(frame, Block) else 0)
        )
    return [archive[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
