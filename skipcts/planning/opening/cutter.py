"""Cuts a stream of bytes into blocks, by the size that each will have once it is opened."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from skipcts.format.segments import Body
from skipcts.planning.opening._marks import next_mark
from skipcts.planning.spans import Span, without

if TYPE_CHECKING:
    from skipcts.planning.opening.found import Found, Resume


class Cut(NamedTuple):
    size: int
    streams: Sequence["Found"]


class Cutter:
    """A block may open to `room` bytes. With none, no streams are looked for."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._resume: Resume | None = None

    def cut(self, data: bytes, is_all: bool) -> Cut:
        """The next block, from the start of at most a block's size of data."""
        if not self._room or not (self._resume or next_mark(data, 0) < len(data)):
            return Cut(len(data), [])
        from skipcts.planning.opening.finder import Finder

        streams, end, self._resume = Finder(self._room).survey(data, self._resume, is_all)
        return Cut(end, streams) if end > 0 else Cut(len(data), [])


def apart_from(body: Body, streams: Sequence["Found"]) -> list["Found"]:
    """Those that no copy from outside the block has blanked a part of."""
    spans = [Span(each.start, each.end) for each in streams]
    whole = set(without(spans, list(body.outside_copies()))) if spans else set()
    return [each for each, span in zip(streams, spans, strict=True) if span in whole]
