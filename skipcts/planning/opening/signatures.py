"""Reads the headers that come before streams."""

import re
import struct
from enum import Enum, auto
from typing import NamedTuple

from skipcts.planning.labels import Array
from skipcts.transforms.filters import Ranks
from skipcts.transforms.steps import IMAGE_DATA

ZLIB_HEADER = 2
CHUNK_HEAD, CHUNK_CHECK = 8, 4
MOST_CHUNKS = 64  # before a PNG file's pixels
LONGEST_NAME = 4096  # in a gzip header
HAS_CHECK, HAS_EXTRA, HAS_NAME, HAS_COMMENT = 2, 4, 8, 16  # its flags
ZIP_DEFLATE = 8
CHANNELS = {0: 1, 2: 3, 4: 2, 6: 4}  # by a PNG file's type of colour
STREAM = re.compile(rb"(?<!end)stream\r?\n")
# In a PFB file the private part of a font has a header of its own.
EEXEC = re.compile(rb"eexec(?:\r\n|[\r\n ])(?:\x80\x02....)?", re.DOTALL)


class Sort(Enum):
    DEFLATE = auto()
    PNG = auto()
    ASCII85 = auto()
    FONT = auto()


class Signature(NamedTuple):
    sort: Sort
    name: str
    head: int  # where the signature itself starts
    start: int
    array: Array | None = None  # a PNG file's pixels, if they are samples in plain rows
    chunk: int = 0  # the size of its first chunk of them


def signature_at(data: bytes, mark: int) -> Signature | None:
    """`mark` is from `next_mark`."""
    try:
        if data.startswith(b"\x1f\x8b", mark):
            return _gzip(data, mark)
        if data.startswith(b"PK", mark):
            return _zip(data, mark)
        if data.startswith(b"IHDR", mark):
            return _png(data, mark)
    except (struct.error, ValueError):
        return None
    if found := STREAM.match(data, max(mark - 3, 0)):
        if _is_zlib(data, found.end()) and not data[found.end() : found.end() + 8].isascii():
            return Signature(Sort.DEFLATE, "PDF stream", found.start(), found.end() + ZLIB_HEADER)
        return Signature(Sort.ASCII85, "ASCII85 stream", found.start(), found.end())
    if found := EEXEC.match(data, max(mark - 2, 0)):
        return Signature(Sort.FONT, "Type 1 font", found.start(), found.end())
    if _is_zlib(data, mark):
        return Signature(Sort.DEFLATE, "zlib stream", mark, mark + ZLIB_HEADER)
    return None


def _is_zlib(data: bytes, start: int) -> bool:
    header = int.from_bytes(data[start : start + ZLIB_HEADER])
    return header & 0x8F20 == 0x0800 and header % 31 == 0


def _gzip(data: bytes, mark: int) -> Signature:
    flags, start = data[mark + 3], mark + 10
    if flags & HAS_EXTRA:
        start += 2 + struct.unpack_from("<H", data, start)[0]
    for flag in (HAS_NAME, HAS_COMMENT):
        if flags & flag:
            start = data.index(0, start, start + LONGEST_NAME) + 1
    return Signature(Sort.DEFLATE, "gzip stream", mark, start + 2 if flags & HAS_CHECK else start)


def _zip(data: bytes, mark: int) -> Signature | None:
    method, name, extra = struct.unpack_from("<H16xHH", data, mark + 8)
    if method != ZIP_DEFLATE:
        return None
    return Signature(Sort.DEFLATE, "zip member", mark, mark + 30 + name + extra)


def _png(data: bytes, mark: int) -> Signature | None:
    width, bits, colour, is_interlaced = struct.unpack_from(">I4xBB2xB", data, mark + 4)
    array = None
    if bits in (8, 16) and colour in CHANNELS and width and not is_interlaced:
        channels = CHANNELS[colour]
        array = Array(Ranks(bits // 8, big_endian=True), channels, width * channels)
    place = mark + 4 + 13 + CHUNK_CHECK
    for _ in range(MOST_CHUNKS):
        size, name = struct.unpack_from(">I4s", data, place)
        if name == IMAGE_DATA:
            return Signature(Sort.PNG, "PNG picture", mark, place + CHUNK_HEAD, array, size)
        place += CHUNK_HEAD + size + CHUNK_CHECK
    return None
