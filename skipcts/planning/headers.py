"""Reads the headers of files that hold arrays, wherever they lie. Each is only a hint."""

import math
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from skipcts.engines.filters import FLOATING, SIGNED, UNSIGNED, Ranks
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix.sources import MAX_CHANNELS

LONGEST_HEADER = 4096
SHORTEST_ARRAY = 2048
MOST_CHUNKS = 32  # before a WAV file's samples
# After a mark, the next is sought this far on. Headers that are denser have no arrays between them.
HEADER_SPACING = 256
PNM = re.compile(rb"P([56])" + rb"(?:\s|#[^\n]{0,200}\n){1,20}(\d{1,6})" * 3 + rb"\s")
NPY = re.compile(
    rb"'descr': '([<>|])([iufMmc])(\d+)[^']*', 'fortran_order': (\w+), 'shape': \((.*?)\)"
)


class Array(NamedTuple):
    ranks: Ranks
    channels: int = 1
    row: int = 0  # samples from one row to the next, if it has rows

    @property
    def frame(self) -> int:
        return self.ranks.width * self.channels


Claim = tuple[int, int, Array]


def hinted_arrays(data: Data) -> Iterator[Claim]:
    """In the order of their starts. They may overlap."""
    claims = []
    readers = {b"WAVEfmt ": _wav, b"P5": _pnm, b"P6": _pnm, b"BM": _bmp, b"\x93NUMPY": _npy}
    for mark, reader in readers.items():
        for start in _places(data, mark):
            with suppress(struct.error, ValueError, KeyError):
                offset, size, array = reader(bytes(data[start : start + LONGEST_HEADER]))
                if 0 < array.channels <= MAX_CHANNELS and size >= SHORTEST_ARRAY:
                    claims.append((start + offset, min(start + offset + size, len(data)), array))
    return iter(sorted(claims))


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
    form = FLOATING if tag == 3 and bits >= 32 else UNSIGNED if bits == 8 else SIGNED
    return place + 8, size, Array(Ranks({8: 1, 16: 2, 24: 3, 32: 4, 64: 8}[bits], form), channels)


def _pnm(header: bytes) -> Claim:
    if not (found := PNM.match(header)):
        raise ValueError
    kind, columns, rows, most = map(int, found.groups())
    channels, width = 3 if kind == 6 else 1, 1 if most < 256 else 2
    array = Array(Ranks(width, big_endian=True), channels, columns * channels)
    return found.end(), rows * array.row * width, array


def _bmp(header: bytes) -> Claim:
    offset, _, columns, rows, planes, bits, packing = struct.unpack_from("<IIiiHHI", header, 10)
    if planes != 1 or packing not in (0, 3) or columns <= 0:
        raise ValueError
    channels = {8: 1, 24: 3, 32: 4}[bits]
    row = columns * channels + 3 & ~3
    # Padding moves the channels on from one row to the next, and then one fit must serve for all.
    return offset, abs(rows) * row, Array(Ranks(), channels, row)


def _npy(header: bytes) -> Claim:
    size_format = "<H" if header[6:7] == b"\1" else "<I"
    offset = 8 + struct.calcsize(size_format) + struct.unpack_from(size_format, header, 8)[0]
    if not (found := NPY.search(header, 0, offset)):
        raise ValueError
    order, kind, width, by_columns = found[1], found[2], int(found[3]), found[4] == b"True"
    shape = [int(side) for side in found[5].split(b",") if side.strip()][:: -1 if by_columns else 1]
    if kind == b"c":
        shape, width = [*shape, 2], width // 2
    form = FLOATING if kind in b"fc" and width >= 4 else UNSIGNED if kind == b"u" else SIGNED
    sides = [side for side in shape if side > 1]
    channels = sides.pop() if len(sides) > 1 and sides[-1] <= MAX_CHANNELS else 1
    array = Array(Ranks({1: 1, 2: 2, 4: 4, 8: 8}[width], form, order == b">"), channels)
    return (
        offset,
        math.prod(shape) * width,
        array._replace(row=sides[-1] * channels * (len(sides) > 1) if sides else 0),
    )
