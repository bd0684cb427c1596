"""Finds the compressed streams of an old version, and chooses those that a block may echo."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from skipcts.patches.sources import Source
from skipcts.planning.opening import pictures
from skipcts.planning.opening.cutter import Cutter
from skipcts.planning.opening.found import Found, growth_of
from skipcts.transforms.numbers import Step

MOST_PASSED = 2**31 - 2**27  # of a stream, whose numbers must fit the notes


class Piece(NamedTuple):
    """A stream, or as much of a long one as one cut has."""

    start: int
    end: int
    source: Source  # which starts where the whole stream does
    size: int  # of its contents, and of all those within them


def pieces_of(content: bytes, cut_size: int) -> list[Piece]:
    cutter, pieces, position = Cutter(cut_size), list[Piece](), 0
    while position < len(content):
        data = content[position : position + cut_size]
        size, streams = cutter.cut(data, is_all=position + len(data) == len(content))
        for found in streams:
            if piece := _piece(found.moved(position), pieces[-1] if pieces else None):
                pieces.append(piece)
        position += size
    return pieces


def _piece(found: Found, before: Piece | None) -> Piece | None:
    if (source := _source(found)) is None:
        return None
    if found.step == Step.DEFLATE and found.lead.history:
        if not (before and before.end == found.start and before.source.step == Step.DEFLATE):
            return None
        passed, (_, size) = sum(before.source.numbers) - len(found.lead.history), source.numbers
        if passed > MOST_PASSED:
            return None
        source = source._replace(start=before.source.start, numbers=(passed, size))
    return Piece(found.start, found.end, source, _size_of(found))


def _source(found: Found) -> Source | None:
    """None for what needs the bytes before it, unless it is a deflate stream."""
    numbers: Sequence[int] = ()
    if found.step == Step.REPEAT or (found.picture and found.picture.above):
        return None
    if found.step == Step.DEFLATE:
        numbers = (0, found.size - growth_of(found.within))
    elif found.step == Step.CHUNKS:
        if any(each.lead.history for each in found.within):
            return None
        _, _, _, *numbers = found.numbers
    elif found.picture:
        numbers = (found.picture.array.frame, pictures.width_of(found.picture))
    within = [source for each in found.within if (source := _source(each))]
    return Source(found.start, found.end, found.step, numbers, within)


def _size_of(found: Found) -> int:
    if found.step == Step.CHUNKS:
        return found.end - found.start + sum(map(_size_of, found.within))
    return found.size - growth_of(found.within) + sum(map(_size_of, found.within))


def nearest(pieces: Sequence[Piece], place: int, room: int) -> list[Source]:
    """Those nearest to a place in the old version that fit the room, in order."""
    taken = []
    for piece in sorted(pieces, key=lambda each: abs((each.start + each.end) // 2 - place)):
        if piece.size <= room:
            taken.append(piece)
            room -= piece.size
    return list(_joined([piece.source for piece in sorted(taken)]))


def _joined(sources: Sequence[Source]) -> Iterator[Source]:
    """The pieces of one stream become one source, as far as they follow each other."""
    last: Source | None = None
    for source in sources:
        if last is None or last.start != source.start:
            if last:
                yield last
            last = source
            continue
        (passed, size), (next_passed, next_size) = last.numbers, source.numbers
        if next_passed <= passed + size:
            distance = next_passed - passed
            moved = [
                each._replace(start=each.start + distance, end=each.end + distance)
                for each in source.within
            ]
            numbers = (passed, distance + next_size)
            last = Source(last.start, source.end, last.step, numbers, [*last.within, *moved])
    if last:
        yield last
