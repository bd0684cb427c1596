"""Between the forms in which text and pixels are saved, and the plain ones that models expect.

Each function makes the saved form, or the plain one if it is `opening`. An impossible request
raises ValueError.
"""

from collections.abc import Sequence

from skipcts.units import MIB

ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
# In UTF-8: LF, CR, and Unicode's next line and line separator. The models know CRLF as it is.
LINE_ENDS = (b"\n", b"\r", b"\xc2\x85", b"\xe2\x80\xa8")
LONGEST_TEXT = MIB  # of one step's contents
MOST_PLANES, SHORTEST_ROW = 8, 64


def text(data: bytes, numbers: Sequence[int], opening: bool = False) -> bytes:
    """The plain form is UTF-8, lone surrogates included, with LF and the line end exchanged."""
    encoding, line_end = numbers
    if encoding >= len(ENCODINGS) or line_end >= len(LINE_ENDS) or len(data) > LONGEST_TEXT:
        raise ValueError("there is no such text")
    if opening:
        return _exchanged(_recoded(data, ENCODINGS[encoding], "utf-8"), LINE_ENDS[line_end])
    return _recoded(_exchanged(data, LINE_ENDS[line_end]), "utf-8", ENCODINGS[encoding])


def _recoded(data: bytes, old: str, new: str) -> bytes:
    return data if old == new else data.decode(old, "surrogatepass").encode(new, "surrogatepass")


def _exchanged(data: bytes, end: bytes) -> bytes:
    if len(end) == 1:
        return data.translate(bytes.maketrans(b"\n" + end, end + b"\n"))
    return b"\n".join(line.replace(b"\n", end) for line in data.split(end))


def planes(data: bytes, numbers: Sequence[int], opening: bool = False) -> bytes:
    """The plain form has a pixel's channels together. The saved one has a plane for each."""
    width, count = numbers
    if not (0 < width <= 8 and 0 < count <= MOST_PLANES) or len(data) % (width * count):
        raise ValueError("the planes do not fit their contents")
    plane, made = len(data) // count, bytearray(len(data))
    for channel in range(count):
        for byte in range(width):
            apart = slice(channel * plane + byte, (channel + 1) * plane, width)
            together = slice(channel * width + byte, None, count * width)
            source, target = (apart, together) if opening else (together, apart)
            made[target] = data[source]
    return bytes(made)


def padding(data: bytes, numbers: Sequence[int], opening: bool = False) -> bytes:
    """The saved form has padding after each row. The plain one has it all after the last."""
    row, pad = numbers
    if row < SHORTEST_ROW or len(data) % (row + pad):
        raise ValueError("the rows do not fit their contents")
    count, made = len(data) // (row + pad), bytearray(len(data))
    for number in range(count):
        saved = number * (row + pad)
        for size, here, plain in (
            (row, saved, number * row),
            (pad, saved + row, count * row + number * pad),
        ):
            source, target = (here, plain) if opening else (plain, here)
            made[target : target + size] = data[source : source + size]
    return bytes(made)
