"""Opens compressed streams in the old version, so that a block's opened ones can echo them."""

import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

from skipcts.format.limits import MAX_DEPTH
from skipcts.transforms import opening
from skipcts.transforms._rows import unfilter
from skipcts.transforms.closing import StepNotes, most_numbers
from skipcts.transforms.numbers import Step
from skipcts.units import KIB, MIB

INFLATED_AT_ONCE, FED_AT_ONCE = 4 * MIB, 64 * KIB
SPARE_SOURCES, BYTES_PER_SOURCE = 16, 32


class Source(NamedTuple):
    """A range of the dictionary, or of another source's contents, and the step that made it.

    DEFLATE has two numbers: the inflated bytes to pass over, and those to keep. CHUNKS has the size
    of each chunk, and ROWS has the bytes of a pixel and of a row.
    """

    start: int
    end: int
    step: Step
    numbers: Sequence[int] = ()
    within: Sequence["Source"] = ()


class SourceNotes:
    """For sources whose contents take `room` bytes in all. Raises ValueError."""

    def __init__(self, notes: StepNotes, room: int) -> None:
        self._notes, self._room = notes, room
        self._left = SPARE_SOURCES + room // BYTES_PER_SOURCE

    def transfer(self, given: Sequence[Source] = (), depth: int = 0) -> list[Source]:
        """Write the sources, or read them."""
        found, end = list[Source](), 0
        while True:
            source = given[len(found)] if len(found) < len(given) else Source(end, end, Step.END)
            if (step := self._notes.step(not found, source.step)) == Step.END:
                return found
            self._left -= 1
            if depth == MAX_DEPTH or self._left < 0 or self._notes.notes.failed:
                raise ValueError("its sources are too many or too deep")
            start = end + self._notes.gap(step, source.start - end)
            end = start + self._notes.gap(Step.END, source.end - source.start)
            most = most_numbers(min(self._room, end - start))
            numbers = self._notes.numbers(step, most, source.numbers)
            found.append(Source(start, end, step, numbers, self.transfer(source.within, depth + 1)))


class SourceOpener:
    """All the contents that it makes may take `room` bytes. Raises ValueError."""

    def __init__(self, room: int, pause: Callable[[], None]) -> None:
        self.room, self._pause = room, pause

    def open(self, data: bytes, source: Source, is_outermost: bool = True) -> bytes:
        """Its contents, with the sources within them opened in their places."""
        if source.end > len(data):
            raise ValueError("a source lies outside the dictionary")
        closed = memoryview(data)[source.start : source.end]
        if source.step == Step.DEFLATE:
            passed, size = source.numbers
            if passed and not is_outermost:
                raise ValueError("a source within another passes over some of its stream")
            self._spend(size)
            contents = self._inflated(closed, passed, size)
        else:
            self._spend(len(closed))
            contents = _contents(closed, source)
            self._spend(max(len(contents) - len(closed), 0))
        self._pause()
        if not source.within:
            return contents
        parts, position = list[bytes | memoryview](), 0
        for each in source.within:
            parts.append(memoryview(contents)[position : each.start])
            parts.append(self.open(contents, each, is_outermost=False))
            position = each.end
        return b"".join([*parts, memoryview(contents)[position:]])

    def _spend(self, count: int) -> None:
        self.room -= count
        if self.room < 0:
            raise ValueError("its sources open to more than it declares")

    def _inflated(self, stream: memoryview, passed: int, size: int) -> bytes:
        inflater, kept, made = zlib.decompressobj(-zlib.MAX_WBITS), list[bytes](), 0
        while (left := passed + size - made) > 0:
            fed: bytes | memoryview = inflater.unconsumed_tail
            if not fed:
                fed, stream = stream[:FED_AT_ONCE], stream[FED_AT_ONCE:]
            try:
                piece = inflater.decompress(fed, min(left, INFLATED_AT_ONCE))
            except zlib.error:
                raise ValueError("a source is no deflate stream") from None
            if not piece and (inflater.eof or not fed):
                raise ValueError("a source ends early")
            kept.append(piece[max(passed - made, 0) :])
            made += len(piece)
            self._pause()
        return b"".join(kept)


def _contents(closed: memoryview, source: Source) -> bytes:
    if source.step == Step.CHUNKS:
        return opening.join_chunks(closed, source.numbers)
    if source.step == Step.ROWS:
        pixel, width = source.numbers
        if width >= len(closed):
            raise ValueError("a source has no whole row")
        pixels, _ = unfilter(closed, b"", pixel, width)
        return pixels
    if source.step == Step.ASCII85:
        return opening.open_ascii85(bytes(closed)).data
    if source.step == Step.TYPE_1:
        return opening.open_font(bytes(closed))
    raise ValueError("a source is of a sort that cannot be opened")
