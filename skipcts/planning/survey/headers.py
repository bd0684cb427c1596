"""Reads the headers of files that hold arrays, wherever they lie. Each is only a hint."""

import math
import re
import struct
from collections.abc import Iterator
from contextlib import suppress

from skipcts.contexts.sources import MAX_CHANNELS
from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.transforms.filters import FLOATING, SIGNED, UNSIGNED, Ranks

LONGEST_HEADER = 4096
SHORTEST_ARRAY = 2048
WAV_FLOATS = 3  # a format's tag
MOST_CHUNKS = 32  # before a WAV file's samples
# After a mark, the next is sought this far on. Headers that are denser have no arrays between them.
HEADER_SPACING = 256
PNM = re.compile(rb"P([56])" + rb"(?:\s|#[^\n]{0,200}\n){1,20}(\d{1,6})" * 3 + rb"\s")
NPY = re.compile(
    rb"'descr': '(?P<order>[<>|])(?P<kind>[iufMmc])(?P<width>\d+)[^']*', "
    rb"'fortran_order': (?P<by_columns>\w+), 'shape': \((?P<shape>.*?)\)"
)


def hinted_arrays(data: Data) -> list[Claim]:
    """In the order of their starts. They may overlap."""
    claims = []
    readers = {b"WAVEfmt ": _wav, b"P5": _pnm, b"P6": _pnm, b"BM": _bmp, b"\x93NUMPY": _npy}
    for mark, reader in readers.items():
        for place in _places(data, mark):
            with suppress(struct.error, ValueError, KeyError):
                start, end, array = reader(bytes(data[place : place + LONGEST_HEADER]))
                if 0 < array.channels <= MAX_CHANNELS and end - start >= SHORTEST_ARRAY:
                    claims.append(Claim(place + start, min(place + end, len(data)), array))
    return sorted(claims)


def _places(data: Data, mark: bytes) -> Iterator[int]:
    """Files start where a block does, or at a multiple of 512 in a tar. A long mark is enough."""
    if len(mark) == 2:
        firsts = data[::512]
        places = (512 * found.start() for found in re.finditer(mark[:1], firsts))
        yield from (place for place in places if data.startswith(mark, place))
    else:
        place = data.find(mark)
        while place >= 0:
            yield place
            place = data.find(mark, place + HEADER_SPACING)


def _wav(header: bytes) -> Claim:
    length, tag, channels, bits = struct.unpack_from("<IHH10xH", header, 8)
    place = 12 + length
    for _ in range(MOST_CHUNKS):
        if header[place : place + 4] == b"data":
            break
        place += 8 + (struct.unpack_from("<I", header, place + 4)[0] + 1 & ~1)
    else:
        raise ValueError
    size = struct.unpack_from("<I", header, place + 4)[0] or 1 << 32  # unknown to a stream's writer
    form = FLOATING if tag == WAV_FLOATS and bits >= 32 else UNSIGNED if bits == 8 else SIGNED
    ranks = Ranks({8: 1, 16: 2, 24: 3, 32: 4, 64: 8}[bits], form)
    return Claim(place + 8, place + 8 + size, Array(ranks, channels))


def _pnm(header: bytes) -> Claim:
    if not (found := PNM.match(header)):
        raise ValueError
    kind, columns, rows, most = map(int, found.groups())
    channels, width = 3 if kind == 6 else 1, 1 if most < 256 else 2
    array = Array(Ranks(width, big_endian=True), channels, columns * channels)
    return Claim(found.end(), found.end() + rows * array.row * width, array)


def _bmp(header: bytes) -> Claim:
    offset, _, columns, rows, planes, bits, packing = struct.unpack_from("<IIiiHHI", header, 10)
    if planes != 1 or packing not in (0, 3) or columns <= 0:
        raise ValueError
    channels = {8: 1, 24: 3, 32: 4}[bits]
    row = columns * channels + 3 & ~3
    # Padding moves the channels on from one row to the next, and then one fit must serve for all.
    return Claim(offset, offset + abs(rows) * row, Array(Ranks(), channels, row))


def _npy(header: bytes) -> Claim:
    size_format = "<H" if header[6:7] == b"\1" else "<I"
    offset = 8 + struct.calcsize(size_format) + struct.unpack_from(size_format, header, 8)[0]
    if not (found := NPY.search(header, 0, offset)):
        raise ValueError
    order, kind, width = found["order"], found["kind"], int(found["width"])
    shape = [int(side) for side in found["shape"].split(b",") if side.strip()]
    if found["by_columns"] == b"True":
        shape.reverse()
    if kind == b"c":
        shape, width = [*shape, 2], width // 2
    form = FLOATING if kind in b"fc" and width >= 4 else UNSIGNED if kind == b"u" else SIGNED
    sides = [side for side in shape if side > 1]
    channels = sides.pop() if len(sides) > 1 and sides[-1] <= MAX_CHANNELS else 1
    row = sides[-1] * channels if len(sides) > 1 else 0
    if width not in (1, 2, 4, 8):
        raise ValueError
    array = Array(Ranks(width, form, big_endian=order == b">"), channels, row)
    return Claim(offset, offset + math.prod(shape) * width, array)
