"""The steps that close an opened stream. Each makes bytes from its contents and some numbers.

An impossible request raises ValueError.
"""

import re
from binascii import crc32
from collections.abc import Sequence
from itertools import accumulate, pairwise

from skipcts.transforms import forms
from skipcts.transforms._counts import to_floats
from skipcts.transforms._notes import Notes
from skipcts.transforms._postscript import cipher, to_ascii85
from skipcts.transforms._rows import refilter
from skipcts.transforms.deflate._rebuild import Rebuilder
from skipcts.transforms.deflate.settings import MatcherSettings
from skipcts.transforms.grids import Grid
from skipcts.transforms.numbers import Step

# The steps that need no notes in either direction.
FORMS = {Step.TEXT: forms.text, Step.PLANES: forms.planes, Step.PADDING: forms.padding}


IMAGE_DATA = b"IDAT"
LINE_ENDS = (b"\n", b"\r\n", b"\r")
FONT_KEY, GLYPH_KEY = 55665, 4330
GLYPH = re.compile(rb" ([0-9]{1,5}) (?:RD|-\|) ")  # the length of the bytes that follow


class Closer:
    """It keeps what the deflate streams of a block share. No floats may take over `most` bytes."""

    def __init__(self, notes: Notes, most: int, rebuilder: Rebuilder | None = None) -> None:
        self._most = most
        self._notes, self._rebuilder = notes, rebuilder or Rebuilder()

    def close(self, step: Step, contents: bytes, numbers: Sequence[int]) -> bytes:
        """For any step but REPEAT, which needs what came before."""
        closers = {
            Step.DEFLATE: self._deflate,
            Step.CHUNKS: _chunks,
            Step.ROWS: _rows,
            Step.ASCII85: _ascii85,
            Step.TYPE_1: _type_1,
            Step.COUNTS: self._counts,
        }
        return FORMS[step](contents, numbers) if step in FORMS else closers[step](contents, numbers)

    def _counts(self, contents: bytes, numbers: Sequence[int]) -> bytes:
        grid = Grid.from_numbers(numbers)
        if len(contents) * grid.float_width > self._most * grid.count_width:
            raise ValueError("its floats are more than the block holds")
        return to_floats(contents, grid, self._notes)

    def _deflate(self, contents: bytes, numbers: Sequence[int]) -> bytes:
        history, first_bit, *settings = numbers
        if len(settings) != len(MatcherSettings._fields):
            raise ValueError("the matcher's settings are incomplete")
        matcher = MatcherSettings(*settings)
        stream = self._rebuilder.rebuild(contents, history, first_bit, matcher, self._notes)
        if stream is None:
            raise ValueError("a deflate stream is impossible, or passes the limit of work")
        return stream


def _chunks(contents: bytes, numbers: Sequence[int]) -> bytes:
    """A PNG file's chunks of image data, from within the first to within the last."""
    high, low, beyond, *sizes = numbers
    if len(sizes) < 2 or sum(sizes) != len(contents) or max(high, low) > 0xFFFF:
        raise ValueError("the chunks do not fit their contents")
    first, *others = (contents[start:end] for start, end in pairwise([0, *accumulate(sizes)]))
    parts, check = [first], high << 16 | low
    for number, piece in enumerate(others, 1):
        declared = len(piece) + (beyond if number == len(others) else 0)
        parts += [check.to_bytes(4), declared.to_bytes(4), IMAGE_DATA, piece]
        check = crc32(piece, crc32(IMAGE_DATA))
    return b"".join(parts)


def _rows(contents: bytes, numbers: Sequence[int]) -> bytes:
    pixel, has_above, *filters = numbers
    return refilter(contents, bool(has_above), pixel, filters)


def _ascii85(contents: bytes, numbers: Sequence[int]) -> bytes:
    has_z, line_end, *lengths = numbers
    if line_end >= len(LINE_ENDS):
        raise ValueError("there is no such line end")
    text = to_ascii85(contents, bool(has_z))
    edges = pairwise([0, *accumulate(lengths), len(text)])
    return LINE_ENDS[line_end].join(text[start:end] for start, end in edges)


def _type_1(contents: bytes, _: Sequence[int]) -> bytes:
    font = bytearray(contents)
    cipher_glyphs(font, encrypt=True)
    cipher(font, 0, len(font), FONT_KEY, True)
    return bytes(font)


def cipher_glyphs(font: bytearray, encrypt: bool) -> None:
    """Each glyph's program is encrypted once more than the rest of a font's private part."""
    position = 0
    while found := GLYPH.search(font, position):
        position = found.end() + int(found[1])
        cipher(font, found.end(), position, GLYPH_KEY, encrypt)
