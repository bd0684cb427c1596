"""Makes text, floats and pixels from their plain forms."""

import re
import struct

from tests.decoder.filters import float_bits

ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
LINE_ENDS = [end.encode() for end in "\n\r\x85\u2028"]


def text(contents, encoding, line_end):
    end = LINE_ENDS[line_end]
    contents = re.sub(b"\n|" + end, lambda found: b"\n" if found[0] == end else end, contents)
    if encoding == 0:
        return contents
    return contents.decode("utf-8", "surrogatepass").encode(ENCODINGS[encoding], "surrogatepass")


def planes(contents, width, count):
    samples = [contents[at : at + width] for at in range(0, len(contents), width)]
    return b"".join(sample for channel in range(count) for sample in samples[channel::count])


def padding(contents, row, pad):
    count = len(contents) // (row + pad)
    pads = contents[count * row :]
    return b"".join(contents[n * row :][:row] + pads[n * pad :][:pad] for n in range(count))


def floats(contents, notes, width, big_endian, count_width, lowest, *parts):
    step, divisor, offset = struct.unpack("<3d", struct.pack("<12H", *parts))
    closed, remembered = bytearray(), {}
    for at in range(0, len(contents), count_width):
        stored = int.from_bytes(contents[at : at + count_width], "little")
        earlier, bits = remembered.get(stored % 2**17, (None, 0))
        known = earlier == stored
        if not known:
            value = (stored + lowest - 2**29) * step / divisor + offset
            bits = float_bits(value, width) if 2**-100 <= abs(value) <= 2**100 else 0
        if not notes.bit("count is right", known):
            sign = 1 if notes.bit("count is higher", known) else -1
            distance = 1 + notes.number("low bits", known)
            distance += sum(notes.number("high bits") << shift for shift in (22, 44))
            bits = (bits + sign * distance) % 2**64
        remembered[stored % 2**17] = stored, bits
        closed += (bits % 256**width).to_bytes(width, "big" if big_endian else "little")
    return closed
