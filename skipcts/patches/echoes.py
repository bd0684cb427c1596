"""An *echo* is a stretch of a block that nearly repeats some of the old version."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from skipcts.transforms._notes import Notes
from skipcts.transforms.closing import Shift

# An echo's offset is spelled as a step from one of the latest, which start as this many zeros.
RECENT_OFFSETS = 16
SPARE_ECHOES, BYTES_PER_ECHO = 64, 64


class Echo(NamedTuple):
    start: int
    end: int
    source: int  # in the old version, of the start

    def offset(self) -> int:
        return self.source - self.start

    def source_end(self) -> int:
        return self.end + self.offset()


class Gap(NamedTuple):
    """Bytes that no echo holds. All of a block's gaps, end to end, are its *remainder*."""

    start: int
    end: int
    source: int  # where the echo before it left off, or 0


class Field(IntEnum):
    COUNT = 0
    GAP = 1
    LENGTH = 2
    RECENT = 3
    STEP_FROM_LAST = 4
    STEP_FROM_EARLIER = 5
    SIGN = 6


def most_echoes(size: int) -> int:
    return SPARE_ECHOES + size // BYTES_PER_ECHO


def transfer_echoes(notes: Notes, size: int, given: Sequence[Echo] = ()) -> list[Echo]:
    """Write the echoes of a block of `size` bytes, or read them. Raises ValueError."""
    count = notes.number(Field.COUNT, len(given))
    if count > most_echoes(size):
        raise ValueError("it has too many echoes")
    echoes, recent, end = list[Echo](), [0] * RECENT_OFFSETS, 0
    for number in range(count):
        echo = given[number] if given else Echo(end, end + 1, end)
        start = end + notes.number(Field.GAP, echo.start - end)
        length = notes.number(Field.LENGTH, 0 if echo.end == size else echo.end - echo.start)
        end = start + length if length else size
        place = _nearest(recent, echo.offset()) if given else 0
        offset = _transfer_offset(notes, recent, place, echo.offset())
        if notes.failed or not start < end <= size:
            raise ValueError("an echo lies outside the block")
        echoes.append(Echo(start, end, start + offset))
    return echoes


def _nearest(recent: list[int], offset: int) -> int:
    costs = [
        2 * (offset - each).bit_length() + place.bit_length() for place, each in enumerate(recent)
    ]
    return costs.index(min(costs))


def _transfer_offset(notes: Notes, recent: list[int], place: int, offset: int) -> int:
    place = notes.number(Field.RECENT, place) % RECENT_OFFSETS
    field = Field.STEP_FROM_EARLIER if place else Field.STEP_FROM_LAST
    step = notes.number(field, abs(offset - recent[place]))
    if step and notes.number(Field.SIGN, int(offset < recent[place])):
        step = -step
    offset = recent[place] + step
    del recent[-1 if step else place]
    recent.insert(0, offset)
    return offset


def gaps_of(echoes: Sequence[Echo], size: int) -> Iterator[Gap]:
    position = source = 0
    for echo in echoes:
        if position < echo.start:
            yield Gap(position, echo.start, source)
        position, source = echo.end, echo.source_end()
    if position < size:
        yield Gap(position, size, source)


def shifts_to_block(echoes: Sequence[Echo], size: int) -> list[Shift]:
    """From places in the remainder. The last is from its end."""
    shifts, position = [], 0
    for gap in gaps_of(echoes, size):
        shifts.append(Shift(position, gap.start - position))
        position += gap.end - gap.start
    return [*shifts, Shift(position, size - position)]
