"""What the search for streams finds. It holds no contents, so it is cheap to keep."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from skipcts.planning.labels import Array
from skipcts.transforms.numbers import Step


class Lead(NamedTuple):
    """What a deflate stream that began in an earlier block needs from there."""

    history: bytes = b""
    byte: bytes = b""  # the last, if the stream goes on within it
    first_bit: int = 0


class Picture(NamedTuple):
    """The rows of a PNG file, within some contents."""

    array: Array
    start: int = 0  # of the first whole row
    above: bytes = b""  # the pixels of the row before that


class Found(NamedTuple):
    """A range that a step can make."""

    start: int
    end: int
    step: Step
    size: int  # of its contents, with all that is within them opened
    within: Sequence["Found"] = ()
    name: str = ""  # for the user
    numbers: Sequence[int] = ()  # of the step, where the search knows them
    lead: Lead = Lead()
    picture: Picture | None = None
    array: Array | None = None  # that its contents are, where no header in them will say so

    def growth(self) -> int:
        return max(self.size - (self.end - self.start), 0)

    def moved(self, distance: int) -> "Found":
        return self._replace(start=self.start + distance, end=self.end + distance)


def growth_of(found: Iterable[Found]) -> int:
    return sum(each.growth() for each in found)


class Resume(NamedTuple):
    """A stream that goes on in the next block."""

    name: str
    lead: Lead
    picture: Picture | None = None
    chunk_left: int | None = None  # in a PNG file, the bytes until its chunk ends


class Sighting(NamedTuple):
    """What came of looking at one place."""

    end: int  # where the search goes on
    found: Found | None = None
    resume: Resume | None = None  # if the stream was cut at `end`
    needs_room: bool = False  # it has filled the room, as against reaching the end of the data
    must_wait: bool = False  # none of it could be taken, for one of those two reasons
