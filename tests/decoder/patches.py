"""The notes of a patch: its sources, its echoes, and what primes the engine of its remainder."""

import zlib
from base64 import a85decode

from tests.decoder import closing
from tests.decoder.closing import ASCII85, CHUNKS, DEFLATE, END, ROWS, StepNotes, predictions
from tests.decoder.coder import RangeDecoder
from tests.decoder.differences import Differences
from tests.decoder.notes import Notes


def pixels(rows, pixel, width):
    found = bytearray(width)
    for start in range(0, len(rows) - width, width + 1):
        if rows[start] > 4:
            break
        above, row = found[-width:], bytearray()
        for at, error in enumerate(rows[start + 1 : start + 1 + width]):
            row.append((error + predictions(row, above, at, pixel)[rows[start]]) % 256)
        found += row
    return bytes(found[width:])


def contents_of(step, closed, numbers):
    if step == DEFLATE:
        passed, size = numbers
        return zlib.decompressobj(-15).decompress(closed, passed + size)[passed:]
    if step == CHUNKS:
        starts = [sum(numbers[:n]) + 12 * n for n in range(len(numbers))]
        return b"".join(closed[at : at + size] for at, size in zip(starts, numbers, strict=True))
    if step == ROWS:
        return pixels(closed, *numbers)
    if step == ASCII85:
        return a85decode(closed)
    return closing.with_glyphs(closing.decrypted(closed, 55665), closing.decrypted)


def opened(data, notes, keeps_gaps):
    """The sources within `data`, opened."""
    found, end, step = b"", 0, notes.number("first step")
    while step != END:
        start = end + notes.number("gap")
        found += data[end:start] if keeps_gaps else b""
        end = start + notes.number("last gap")
        found += opened(contents_of(step, data[start:end], notes.numbers(step)), notes, True)
        step = notes.number("later step")
    return found + data[end:] if keeps_gaps else found


def read_echoes(notes, size):
    """Each is a start, an end and a source."""
    echoes, recent, end = [], [0] * 16, 0
    for _ in range(notes.number("count")):
        start, length = end + notes.number("gap"), notes.number("length")
        end, place = start + length if length else size, notes.number("recent") % 16
        step = notes.number("step from earlier" if place else "step from last")
        offset = recent[place] + (-step if step and notes.number("sign") else step)
        del recent[-1 if step else place]
        recent.insert(0, offset)
        echoes.append((start, end, start + offset))
    return echoes


def read_notes(notes, size, room, content):
    """The block without its gaps, those gaps, and the bytes whose end primes their engine."""
    coder = RangeDecoder(notes)
    calm, quiet, origin = coder.number(0, 255), 2 ** coder.number(0, 31), coder.any_size("origin")
    old = content + (opened(content, StepNotes(coder), False) if room else b"")
    echoes = read_echoes(Notes(coder), size)
    differences, block = Differences(coder, echoes, old, origin, calm, quiet), bytearray(size)
    gaps, position, left_off = [], 0, 0
    for start, end, source in [*echoes, (size, size, 0)]:
        block[start:end] = differences.echo(start, end, source)
        if position < start:
            gaps.append((position, start, left_off))
        position, left_off = end, source + end - start
    margin, teaching, taught = min(max(2**19 // max(len(gaps), 1), 16), 1024), content, 0
    for start, end, source in sorted(gaps, key=lambda gap: gap[2]):
        first, last = max(source - margin, taught), source + end - start + margin
        if first < last:
            teaching += content[first:last] if first < len(content) else old[first:last]
            taught = last
    return block, [(start, end) for start, end, _ in gaps], teaching
