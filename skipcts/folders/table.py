"""The table of members, which is an archive's last stream. See docs/format.md."""

import struct
from collections.abc import Generator, Iterator
from contextlib import closing
from tarfile import BLOCKSIZE
from typing import IO, NamedTuple

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import stream_ending_at
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError
from skipcts.folders.members import TYPES, Member
from skipcts.streams.decoding import decode_file
from skipcts.streams.workers import Workers
from skipcts.units import format_size, whole_mebibytes

MAGIC = b"skipcts members\x01"
PREFACE = struct.Struct(f"<{len(MAGIC)}s3Q")
COLUMNS = ("type", "mode", "mtime", "size", "headers", "name", "link")
END_OF_FIELD = b"\0"
MEMBER_MEMORY = 512  # what Python's objects take for each, besides its text


class Preface(NamedTuple):
    magic: bytes
    tar_size: int
    members: int
    columns_size: int  # with their padding


class Table(NamedTuple):
    members: list[Member]
    preface: Preface


def padded(size: int) -> int:
    """Rounded up to whole blocks of a tar."""
    return size + -size % BLOCKSIZE


def preface_in(data: bytes) -> Preface | None:
    """The preface that `data` starts with."""
    if len(data) < PREFACE.size or not data.startswith(MAGIC):
        return None
    return Preface(*PREFACE.unpack_from(data))


class TableWriter:
    """Is told of each member, in the tar's order."""

    def __init__(self) -> None:
        self._columns = {name: bytearray() for name in COLUMNS}
        self._count = 0

    def add(self, member: Member) -> None:
        headers = (member.end - member.start - padded(member.size)) // BLOCKSIZE
        fields = member._asdict() | {"type": TYPES.index(member.type), "headers": headers}
        for name, column in self._columns.items():
            column += str(fields[name]).encode(errors="surrogateescape") + END_OF_FIELD
        self._count += 1

    def preface(self, tar_size: int) -> bytes:
        return PREFACE.pack(MAGIC, tar_size, self._count, sum(map(len, self.columns())))

    def columns(self) -> Iterator[bytearray]:
        """They are padded, so that a tar which is joined on behind starts at a whole block."""
        yield from self._columns.values()
        size = PREFACE.size + sum(map(len, self._columns.values()))
        yield bytearray(padded(size) - size)


def read_table(file: IO[bytes], limit: MemoryLimit) -> Table | None:
    """None if the archive ends in no table. A damaged one raises SkipCTSError."""
    archive, origin = ArchiveFile(file), file.tell()
    try:
        stream = stream_ending_at(archive, archive.size())
        if stream is None:
            return None
        _, first_size = stream.index_of_blocks.blocks[0]
        if first_size != PREFACE.size:
            return None
        file.seek(origin + stream.start)
        with closing(decode_file(file, Workers(), limit)) as blocks:
            preface = preface_in(next(blocks))
            return Table(_members(preface, blocks, limit), preface) if preface else None
    finally:
        file.seek(origin)


def _members(
    preface: Preface, blocks: Generator[bytes, None, None], limit: MemoryLimit
) -> list[Member]:
    needed = 2 * preface.columns_size + MEMBER_MEMORY * preface.members
    if needed > limit.size:
        raise SkipCTSError(
            f"it needs {format_size(needed)}, above the {format_size(limit.size)} limit; "
            f"pass --memory {whole_mebibytes(needed)}M"
        )
    text = bytearray()
    for data in blocks:
        text += data
        if len(text) > preface.columns_size:
            break
    try:
        if len(text) != preface.columns_size:
            raise ValueError
        return list(_parsed(text, preface))
    except (ValueError, IndexError):
        raise SkipCTSError("its columns are impossible") from None


def _parsed(text: bytearray, preface: Preface) -> Iterator[Member]:
    count, start = preface.members, 0
    fields = text.decode(errors="surrogateescape").split("\0", count * len(COLUMNS))
    columns = (fields[place * count : (place + 1) * count] for place in range(len(COLUMNS)))
    for type, mode, mtime, size, headers, name, link in zip(*columns, strict=True):
        end = start + int(headers) * BLOCKSIZE + padded(int(size))
        if int(headers) < 1 or int(size) < 0 or end > preface.tar_size:
            raise ValueError
        yield Member(name, TYPES[int(type)], int(size), int(mode), int(mtime), link, start, end)
        start = end
