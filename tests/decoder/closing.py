"""Closes the streams of an opened block again."""

import re
import struct
from base64 import a85encode
from binascii import crc32

from tests.decoder import forms
from tests.decoder.coder import RangeDecoder
from tests.decoder.deflate import rebuild
from tests.decoder.notes import Notes

END, DEFLATE, CHUNKS, ROWS, ASCII85, TYPE_1, REPEAT, TEXT, COUNTS, PLANES, PADDING = range(11)
ZLIB_LEVEL_6 = [1, 8, 16, 128, 128, 15, 3, 3, 4096, 15, 0, 0]


def chunks(contents, high, low, beyond, first, *sizes):
    closed, check, place = contents[:first], high << 16 | low, first
    for number, size in enumerate(sizes, 1):
        chunk = b"IDAT" + contents[place : place + size]
        closed += struct.pack(">II", check, size + beyond if number == len(sizes) else size) + chunk
        check, place = crc32(chunk), place + size
    return closed


def predictions(row, above, at, pixel):
    """That of each filter."""
    up, (left, corner) = above[at], (row[at - pixel], above[at - pixel]) if at >= pixel else (0, 0)
    _, _, paeth = min(
        (abs(left + up - corner - each), order, each)
        for order, each in enumerate([left, up, corner])
    )
    return [0, left, up, (left + up) // 2, paeth]


def rows(contents, pixel, has_above, *filters):
    width = len(contents) // (has_above + len(filters))
    contents, closed = contents if has_above else bytes(width) + contents, bytearray()
    for number, kind in enumerate(filters):
        above, row = (contents[n * width : (n + 1) * width] for n in (number, number + 1))
        closed.append(kind)
        for at, byte in enumerate(row):
            closed.append((byte - predictions(row, above, at, pixel)[kind]) % 256)
    return closed


def ascii85(contents, has_z, line_end, *lengths):
    text, lines = a85encode(contents), []
    text = text if has_z else text.replace(b"z", b"!!!!!")
    for length in lengths:
        lines.append(text[:length])
        text = text[length:]
    return [b"\n", b"\r\n", b"\r"][line_end].join([*lines, text])


def encrypted(plain, key):
    closed = bytearray()
    for byte in plain:
        closed.append(byte ^ key >> 8)
        key = ((key + closed[-1]) * 52845 + 22719) % 2**16
    return bytes(closed)


def decrypted(closed, key):
    plain = bytearray()
    for byte in closed:
        plain.append(byte ^ key >> 8)
        key = ((key + byte) * 52845 + 22719) % 2**16
    return bytes(plain)


def with_glyphs(contents, cipher):
    font = b""
    while found := re.search(rb" ([0-9]{1,5}) (RD|-\|) ", contents):
        end = found.end() + int(found[1])
        font += contents[: found.end()] + cipher(contents[found.end() : end], 4330)
        contents = contents[end:]
    return font + contents


def type_1(contents):
    return encrypted(with_glyphs(contents, encrypted), 55665)


class StepNotes(Notes):
    def __init__(self, coder):
        super().__init__(coder)
        self.lasts = {DEFLATE: [0, 0, *ZLIB_LEVEL_6]}

    def numbers(self, step):
        def against(name, guess):
            noted = self.number(name)
            return noted - 1 if noted else guess

        last, found = self.lasts.get(step, []), []
        for place in range(against("count", len(last))):
            guess = last[place] if place < min(len(last), 16) else found[-1] if found else 0
            found.append(against(step, guess))
        self.lasts[step] = found
        return found


class Closing:
    def __init__(self, opened, notes):
        self.opened, self.position, self.notes = bytes(opened), 0, StepNotes(RangeDecoder(notes))
        self.shifts = {0: 0}  # from each of these opened places on, the original ones are further

    def contents(self, is_outermost=False):
        contents, step = bytearray(), self.notes.number("first step")
        while True:
            gap = self.notes.number("last gap" if step == END else "gap")
            contents += self.opened[self.position : self.position + gap]
            self.position += gap
            if step == END:
                return bytes(contents)
            contents += self.closed(step, contents)
            if is_outermost:
                self.shifts[self.position] = len(contents) - self.position
            step = self.notes.number("later step")

    def closed(self, step, earlier):
        if step == REPEAT:
            distance, length = self.notes.numbers(step)
            return earlier[-distance:][:length]
        contents, numbers = self.contents(), self.notes.numbers(step)
        if step == DEFLATE:
            return rebuild(contents, numbers, self.notes)
        if step == COUNTS:
            return forms.floats(contents, self.notes, *numbers)
        closers = {CHUNKS: chunks, ROWS: rows, ASCII85: ascii85, TYPE_1: type_1}
        closers |= {TEXT: forms.text, PLANES: forms.planes, PADDING: forms.padding}
        return closers[step](contents, *numbers)

    def shift_at(self, position):
        return self.shifts[max(start for start in self.shifts if start <= position)]
