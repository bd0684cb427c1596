"""Opens the two codings that PDF has from PostScript."""

import re
from typing import NamedTuple

from skipcts.transforms._postscript import cipher, from_ascii85
from skipcts.transforms.steps import FONT_KEY, LINE_ENDS, cipher_glyphs

DIGITS = re.compile(rb"[!-uz\r\n]*")
ASCII85_END = b"~>"
FONT_PROBE, LONGEST_FONT = 256, 1 << 20
FONT_END = b"closefile"


class Decoded(NamedTuple):
    contents: bytes
    numbers: list[int]


def digits_end(data: bytes, start: int) -> int:
    found = DIGITS.match(data, start)
    assert found
    return found.end()


def open_ascii85(text: bytes) -> Decoded:
    line_end = b"\r\n" if b"\r\n" in text else b"\r" if b"\r" in text else b"\n"
    lines = text.split(line_end)
    numbers = [int(b"z" in text), LINE_ENDS.index(line_end), *map(len, lines[:-1])]
    return Decoded(from_ascii85(b"".join(lines)), numbers)


def font_size(data: bytes, start: int) -> int:
    """That of the encrypted part of a Type 1 font, or 0 if none starts here."""
    if b"/Private" not in _decrypted(data[start : start + FONT_PROBE]):
        return 0
    for size in (LONGEST_FONT // 32, LONGEST_FONT):
        if (end := _decrypted(data[start : start + size]).find(FONT_END)) >= 0:
            return end + len(FONT_END)
    return min(LONGEST_FONT, len(data) - start)


def open_font(encrypted: bytes) -> bytes:
    font = _decrypted(encrypted)
    cipher_glyphs(font, encrypt=False)
    return bytes(font)


def _decrypted(encrypted: bytes) -> bytearray:
    font = bytearray(encrypted)
    cipher(font, 0, len(font), FONT_KEY, False)
    return font
