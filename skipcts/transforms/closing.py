"""Turns the opened bytes of a block back into its body, by following its notes.

The notes give some contents as a row of steps. Each has a *gap* of bytes that come first as they
are, then the steps within its own contents, and then its numbers. An END has only a gap.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from skipcts.coding._channels import NativeDecoder
from skipcts.errors import SkipCTSError, unsupported
from skipcts.format.limits import CLOSING_RATIO, MAX_DEPTH, most_steps
from skipcts.format.segments import AnyRange, Body, Segment, pack_copies
from skipcts.transforms._notes import Notes
from skipcts.transforms.deflate.settings import MatcherSettings
from skipcts.transforms.numbers import Step
from skipcts.transforms.steps import Closer

# The fields of the notes. Those of a step's numbers follow, by its own number.
FIRST_STEP, LATER_STEP, GAP, LAST_GAP, COUNT, NUMBERS = range(6)
ALIKE = 16  # so many of a step's numbers are guessed from its last, and the rest from each other
BYTES_PER_NUMBER = 16  # of its contents, at least, for each further number of a step


class StepNotes:
    """Each method writes its value, or reads one, and returns it."""

    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self.lasts: dict[Step, Sequence[int]] = {Step.DEFLATE: (0, 0, *MatcherSettings())}

    def step(self, is_first: bool, step: Step = Step.END) -> Step:
        number = self.notes.number(FIRST_STEP if is_first else LATER_STEP, step)
        if number > max(Step):
            raise SkipCTSError(unsupported(f"opening step {number}"))
        return Step(number)

    def gap(self, step: Step, gap: int = 0) -> int:
        return self.notes.number(LAST_GAP if step == Step.END else GAP, gap)

    def numbers(self, step: Step, most: int, given: Sequence[int] = ()) -> list[int]:
        last, found = self.lasts.get(step, ()), list[int]()
        count = self._against(COUNT, len(last), len(given))
        if count > most:
            raise ValueError("a step has too many numbers")
        for place in range(count):
            guess = last[place] if place < min(len(last), ALIKE) else found[-1] if found else 0
            found.append(self._against(NUMBERS + step, guess, given[place] if given else 0))
            if self.notes.failed:
                raise ValueError("the notes run out")
        self.lasts[step] = found
        return found

    def _against(self, field: int, guess: int, value: int) -> int:
        noted = self.notes.number(field, 0 if value == guess else value + 1)
        return noted - 1 if noted else guess


def most_numbers(contents: int) -> int:
    return ALIKE + contents // BYTES_PER_NUMBER


class Shift(NamedTuple):
    """From `start` on, a place is so much further on."""

    start: int
    distance: int


def shift_at(place: int, shifts: Sequence[Shift]) -> int:
    return shifts[bisect_right(shifts, place, key=lambda each: each.start) - 1].distance


def moved(ranges: Iterable[AnyRange], shifts: Sequence[Shift]) -> list[AnyRange]:
    """Each range moves as its start does."""
    found = []
    for each in ranges:
        distance = shift_at(each.start, shifts)
        found.append(each._replace(start=each.start + distance, end=each.end + distance))
    return found


def shifted(copies: Iterable[Segment], shifts: Sequence[Shift]) -> bytes:
    """Copies from outside the block, which lie in its outermost gaps, packed as a Body has them."""
    return pack_copies(moved(copies, shifts))


class Closed(NamedTuple):
    """Where an outermost step lies in the body, and its contents in the opened bytes."""

    start: int
    end: int
    opened_start: int
    opened_end: int


class CutError(Exception):
    """The opened bytes end early."""


class Closing:
    """`opened` may be only the start of the `opened_size` bytes. So is the result then."""

    def __init__(
        self, opened: Body, opened_size: int, notes: bytes, size: int, pause: Callable[[], None]
    ) -> None:
        self._opened, self._position, self._pause = opened, 0, pause
        self._size, self._opened_size = size, opened_size
        self._notes = StepNotes(Notes(NativeDecoder(notes)))
        self._closer = Closer(self._notes.notes, size)
        self._steps_left = most_steps(opened_size)
        self._bytes_left = CLOSING_RATIO * max(size, opened_size)
        self.closed: list[Closed] = []

    def body(self) -> Body:
        data = bytearray()
        try:
            self._fill(data, depth=0)
        except CutError:
            if len(self._opened.data) == self._opened_size:
                raise SkipCTSError("its notes ask for more bytes than it has") from None
        except ValueError as error:
            raise SkipCTSError(f"it cannot be closed again: {error}") from None
        if len(data) > self._size:
            raise SkipCTSError("it closes to more bytes than it declares")
        copies = (each for each in self._opened.outside_copies() if each.start < self._position)
        shifts = [Shift(each.opened_end, each.end - each.opened_end) for each in self.closed]
        return Body(bytes(data), shifted(copies, [Shift(0, 0), *shifts]))

    def _fill(self, contents: bytearray, depth: int) -> None:
        is_first = True
        while (step := self._notes.step(is_first)) != Step.END:
            self._take(contents, self._notes.gap(step))
            self._steps_left -= 1
            if depth == MAX_DEPTH or self._steps_left < 0 or self._notes.notes.failed:
                raise ValueError("its steps are too many or too deep")
            start, opened_start = len(contents), self._position
            contents += self._closed(step, contents, depth)
            if depth == 0:
                self.closed.append(Closed(start, len(contents), opened_start, self._position))
            is_first = False
            self._pause()
        self._take(contents, self._notes.gap(step))

    def _closed(self, step: Step, earlier: bytearray, depth: int) -> bytes | bytearray:
        if step == Step.REPEAT:
            distance, length = self._notes.numbers(step, most=2)
            if not length <= distance <= len(earlier):
                raise ValueError("it repeats bytes that it does not have")
            start = len(earlier) - distance
            closed: bytes | bytearray = earlier[start : start + length]
        else:
            inner = bytearray()
            self._fill(inner, depth + 1)
            contents, inner = bytes(inner), bytearray()
            numbers = self._notes.numbers(step, most_numbers(len(contents)))
            closed = self._closer.close(step, contents, numbers)
        self._bytes_left -= len(closed)
        if self._bytes_left < 0:
            raise ValueError("its steps make too many bytes")
        return closed

    def _take(self, contents: bytearray, count: int) -> None:
        taken = memoryview(self._opened.data)[self._position : self._position + count]
        contents += taken
        self._position += len(taken)
        if len(taken) < count:
            raise CutError
