"""Reads the headers of files that hold arrays, wherever they lie. Each is only a hint."""

import math
import re
import struct
from collections.abc import Iterator
from contextlib import suppress

from skipcts.contexts.sources import MAX_CHANNELS
from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.planning.spans import total
from skipcts.planning.survey._survey import find_mark
from skipcts.transforms.filters import FLOATING, SIGNED, UNSIGNED, Ranks

LONGEST_HEADER = 4096
SHORTEST_ARRAY = 2048
RIFF_ORDERS = {b"RIFF": "<", b"RF64": "<", b"BW64": "<", b"RIFX": ">"}
# The tags of formats. An extensible one has the true tag further on.
WAV_WHOLES, WAV_FLOATS, WAV_EXTENSIBLE, WAV_SUBFORMAT = (1, 6, 7), 3, 0xFFFE, 24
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
    readers = {b"WAVE": _wav, b"P5": _pnm, b"P6": _pnm, b"BM": _bmp, b"\x93NUMPY": _npy}
    for mark, reader in readers.items():
        for place in _places(data, mark):
            with suppress(struct.error, ValueError, KeyError):
                start, end, array = reader(data, place)
                if (
                    0 < array.channels <= MAX_CHANNELS
                    and min(end, len(data) - place) - start >= SHORTEST_ARRAY
                ):
                    claims.append(Claim(place + start, min(place + end, len(data)), array))
    return sorted(claims)


def is_mostly_hinted(data: Data) -> bool:
    return 2 * total(hinted_arrays(data)) > len(data)


def _places(data: Data, mark: bytes) -> Iterator[int]:
    """Files start where a block does, or at a multiple of 512 in a tar. A long mark is enough."""
    if len(mark) == 2:
        firsts = data[::512]
        places = (512 * found.start() for found in re.finditer(mark[:1], firsts))
        yield from (place for place in places if data.startswith(mark, place))
    else:
        place = find_mark(data, mark, 0)
        while place >= 0:
            yield place
            place = find_mark(data, mark, place + HEADER_SPACING)


# Each function below is given the place of a mark, from which its claim counts too.


def _wav(data: Data, mark: int) -> Claim:
    """Its chunks come in any order, but the format before the samples."""
    order = RIFF_ORDERS[bytes(data[max(mark - 8, 0) : mark - 4])]
    place, array = mark + 4, None
    for _ in range(MOST_CHUNKS):
        name, size = struct.unpack_from(f"{order}4sI", data, place)
        place += 8
        if name == b"fmt ":
            array = _wav_format(data, place, order)
        elif name == b"data" and array:
            size = size or 1 << 32  # it is unknown to a stream's writer
            return Claim(place - mark, place - mark + size, array)
        place += size + size % 2
    raise ValueError


def _wav_format(data: Data, place: int, order: str) -> Array:
    tag, channels, frame = struct.unpack_from(f"{order}HH8xH", data, place)
    if tag == WAV_EXTENSIBLE:
        (tag,) = struct.unpack_from(f"{order}I", data, place + WAV_SUBFORMAT)
    width = frame // max(channels, 1)  # which may be more than its bits need
    if tag == WAV_FLOATS and width in (4, 8):
        form = FLOATING
    elif tag in WAV_WHOLES and 1 <= width <= 8:
        form = UNSIGNED if width == 1 else SIGNED
    else:
        raise ValueError
    ranks = Ranks(width, form, big_endian=order == ">")
    return Array(ranks, channels) if channels <= MAX_CHANNELS else Array(ranks, 1, row=channels)


def _pnm(data: Data, mark: int) -> Claim:
    header = bytes(data[mark : mark + LONGEST_HEADER])
    if not (found := PNM.match(header)):
        raise ValueError
    kind, columns, rows, most = map(int, found.groups())
    channels, width = 3 if kind == 6 else 1, 1 if most < 256 else 2
    array = Array(Ranks(width, big_endian=width > 1), channels, columns * channels)
    return Claim(found.end(), found.end() + rows * array.row * width, array)


def _bmp(data: Data, mark: int) -> Claim:
    header = bytes(data[mark : mark + LONGEST_HEADER])
    offset, _, columns, rows, planes, bits, packing = struct.unpack_from("<IIiiHHI", header, 10)
    if planes != 1 or packing not in (0, 3) or columns <= 0:
        raise ValueError
    channels = {8: 1, 24: 3, 32: 4}[bits]
    row = columns * channels + 3 & ~3
    return Claim(offset, offset + abs(rows) * row, Array(Ranks(), channels, row))


def _npy(data: Data, mark: int) -> Claim:
    header = bytes(data[mark : mark + LONGEST_HEADER])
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
