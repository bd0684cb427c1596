"""From the bytes that a step made to its contents. A patch does this to its old version."""

from collections.abc import Sequence
from typing import NamedTuple

from skipcts.transforms._postscript import cipher, from_ascii85
from skipcts.transforms.steps import FONT_KEY, LINE_ENDS, cipher_glyphs

SEAM = 12  # between the contents of two chunks of a PNG file: a check, a length and a name


class Contents(NamedTuple):
    data: bytes
    numbers: Sequence[int]  # of the step


def join_chunks(closed: bytes | memoryview, sizes: Sequence[int]) -> bytes:
    view, parts, start = memoryview(closed), [], 0
    for size in sizes:
        parts.append(view[start : start + size])
        start += size + SEAM
    return b"".join(parts)


def open_ascii85(text: bytes) -> Contents:
    line_end = b"\r\n" if b"\r\n" in text else b"\r" if b"\r" in text else b"\n"
    lines = text.split(line_end)
    numbers = [int(b"z" in text), LINE_ENDS.index(line_end), *map(len, lines[:-1])]
    return Contents(from_ascii85(b"".join(lines)), numbers)


def open_font(encrypted: bytes) -> bytes:
    font = decrypted(encrypted)
    cipher_glyphs(font, encrypt=False)
    return bytes(font)


def decrypted(encrypted: bytes) -> bytearray:
    font = bytearray(encrypted)
    cipher(font, 0, len(font), FONT_KEY, False)
    return font
