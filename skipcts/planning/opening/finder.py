"""Finds the streams in some bytes, and those within them, until they fill a block once opened."""

from bisect import bisect_right
from typing import NamedTuple

from skipcts.format.limits import MAX_DEPTH
from skipcts.planning.opening import chunks, pictures, postscript
from skipcts.planning.opening._inflate import Boundary, Inflater
from skipcts.planning.opening._marks import alike_after, alike_before, next_mark
from skipcts.planning.opening.found import Found, Lead, Picture, Resume, Sighting, growth_of
from skipcts.planning.opening.signatures import ZLIB_HEADER, Signature, Sort, signature_at
from skipcts.transforms.numbers import Step
from skipcts.transforms.opening import SEAM, open_ascii85
from skipcts.units import KIB, MIB

HISTORY = 32 * KIB
DEEPEST = MAX_DEPTH - 4  # contents that are searched. A PNG file in those takes three more steps
SMALLEST_STREAM = 40
MARK = 4  # bytes from the start of a signature, within which its mark lies
LEAST_EXPANSION = 1.08  # for a stream to be worth opening, unless it has others in it
SHORTEST_REPEAT, REPEAT_KEY = 256, 64
LEAST_BLOCK_SHARE = 4  # a block is not cut before it has this part of its room
# The search stops once it has inflated this many times its room, and this much more. Each place
# that it looks at counts as well.
WORK_RATIO, SPARE_WORK, MARK_WORK = 8, MIB, 2048


class Survey(NamedTuple):
    found: list[Found]
    end: int  # of the bytes that fit
    resume: Resume | None = None


class Finder:
    """For one block, which may open to `room` bytes."""

    def __init__(self, room: int) -> None:
        self._room, self._inflater = room, Inflater()
        self._work_left = WORK_RATIO * room + SPARE_WORK

    def survey(self, data: bytes, resume: Resume | None, is_all: bool) -> Survey:
        """Unless the data `is_all` that there will be, a stream that it cuts is left to go on."""
        return self._search(data, 0, self._room, 0, resume, may_wait=not is_all)

    def _search(
        self,
        data: bytes,
        position: int,
        room: int,
        depth: int,
        resume: Resume | None = None,
        may_wait: bool = False,
    ) -> Survey:
        found: list[Found] = []
        starts: dict[bytes, int] = {}  # of the streams so far, by their first bytes
        growth = taken = 0
        while depth <= DEEPEST:
            if resume:
                head, start, sighting, resume = 0, 0, self._resumed(data, resume, room), None
            elif signature := self._next_signature(data, position, room - growth):
                head, start, position = signature.head, signature.start, signature.head + MARK
                repeat = _repeat(data, start, taken, starts, room - growth)
                sighting = repeat or self._sight(data, signature, room - growth, depth)
            else:
                break
            may_cut = sighting.needs_room or may_wait
            if depth and sighting.needs_room:
                return Survey(found, max(head, taken))
            if sighting.must_wait and may_cut and self._is_enough(head + growth):
                return Survey(found, max(head, taken))
            if sighting.found:
                found.append(sighting.found)
                growth, taken = growth + sighting.found.growth(), sighting.found.end
                starts[data[start : start + REPEAT_KEY]] = start
            position = max(position, sighting.end)
            if sighting.resume and may_cut and self._is_enough(sighting.end + growth):
                return Survey(found, sighting.end, sighting.resume)
        if self._work_left <= 0 and not depth and found and self._is_enough(taken + growth):
            return Survey(found, taken)  # the next block can afford to search further
        return Survey(found, min(len(data), room - growth))

    def _next_signature(self, data: bytes, position: int, end: int) -> Signature | None:
        while self._work_left > 0 and (mark := next_mark(data, position)) < min(len(data), end):
            self._work_left -= MARK_WORK
            if signature := signature_at(data, mark):
                return signature
            position = mark + 1
        return None

    def _is_enough(self, size: int) -> bool:
        return LEAST_BLOCK_SHARE * size >= self._room

    def _sight(self, data: bytes, signature: Signature, room: int, depth: int) -> Sighting:
        """The data up to the end of the stream may open to `room` bytes."""
        sort, name, _, start, array, chunk = signature
        if sort == Sort.DEFLATE:
            return self._deflate(data, start, Resume(name, Lead()), room, depth)
        if sort == Sort.PNG:
            resume = Resume(name, Lead(), array and Picture(array), chunk)
            return self._png(data, start, ZLIB_HEADER, resume, room, depth)
        if sort == Sort.ASCII85:
            return self._ascii85(data, start, name, room, depth)
        size = postscript.font_size(data, start)
        self._work_left -= size
        if not size or start + size > room:
            return Sighting(0, needs_room=size > 0, must_wait=size > 0)
        return Sighting(start + size, Found(start, start + size, Step.TYPE_1, size, name=name))

    def _resumed(self, data: bytes, resume: Resume, room: int) -> Sighting:
        if resume.chunk_left is None:
            return self._deflate(data, 0, resume, room, depth=0)
        return self._png(data, 0, 0, resume, room, depth=0)

    def _png(
        self, data: bytes, start: int, header: int, resume: Resume, room: int, depth: int
    ) -> Sighting:
        spans = chunks.chunks_from(data, start, resume.chunk_left or 0)
        stream = chunks.joined(data, spans)
        self._work_left -= len(stream) + SEAM * len(spans)
        room -= start + SEAM * len(spans)
        sighting = self._deflate(stream, header, resume, room, depth + 1)
        return chunks.spread(sighting, data, spans) if sighting.end else sighting

    def _ascii85(self, data: bytes, start: int, name: str, room: int, depth: int) -> Sighting:
        end = postscript.digits_end(data, start)
        self._work_left -= end - start
        if end - start < SMALLEST_STREAM or not data.startswith(postscript.ASCII85_END, end):
            return Sighting(0)
        contents, _ = open_ascii85(data[start:end])
        within, fitting, _ = self._search(contents, 0, room - start, depth + 1)
        if fitting < len(contents) or end > room:
            return Sighting(0, needs_room=True, must_wait=True)
        size = len(contents) + growth_of(within)
        return Sighting(end, Found(start, end, Step.ASCII85, size, within, name))

    def _deflate(self, data: bytes, start: int, resume: Resume, room: int, depth: int) -> Sighting:
        history, byte, first_bit = resume.lead
        stream = byte + data[start:] if byte else memoryview(data)[start:]
        room -= start + (len(resume.picture.above) if resume.picture else 0)
        contents, boundaries, is_short, is_full, work = self._inflater.inflate(
            stream, first_bit, history, room
        )
        self._work_left -= work
        if not boundaries:
            return Sighting(0, needs_room=is_full, must_wait=is_short or is_full)
        last = boundaries[-1]
        if resume.chunk_left is not None:
            within = pictures.rows_in(resume.picture, len(contents)) if resume.picture else []
        else:
            within, fitting, _ = self._search(contents, len(history), room, depth + 1)
            if fitting < len(contents):
                last, within = self._shortened(boundaries, within, fitting, room)
                is_full = is_full or last != boundaries[-1]
        end = start - len(byte) + (last.bit + 7) // 8
        if end - start > room:  # it is no smaller than its contents
            return Sighting(0)
        size = last.size + growth_of(within)
        is_worth = within or last.size - len(history) >= LEAST_EXPANSION * (end - start)
        found = Found(start, end, Step.DEFLATE, size, within, resume.name, lead=resume.lead)
        sighting = Sighting(end, found if is_worth and end - start >= SMALLEST_STREAM else None)
        if not (is_short or is_full):
            return sighting
        going_on = _going_on(resume, contents[: last.size], data[end - 1 : end], last.bit % 8)
        return sighting._replace(resume=going_on, needs_room=is_full)

    def _shortened(
        self, boundaries: list[Boundary], within: list[Found], fitting: int, room: int
    ) -> tuple[Boundary, list[Found]]:
        """The contents fit only as far as `fitting`, once the streams within them are opened.

        The stream ends at a boundary before that, or else some of those stay closed.
        """
        count = bisect_right(boundaries, fitting, key=lambda boundary: boundary.size)
        if count:
            last = boundaries[count - 1]
            kept = [each for each in within if each.end <= last.size]
            if self._is_enough(last.size + growth_of(kept)):
                return last, kept
        last, spare, kept = boundaries[-1], room - boundaries[-1].size, []
        for each in within:
            if each.growth() <= spare:
                kept.append(each)
                spare -= each.growth()
        return last, kept


def _going_on(resume: Resume, contents: bytes, last_byte: bytes, first_bit: int) -> Resume:
    lead = Lead(contents[-HISTORY:], last_byte if first_bit else b"", first_bit)
    picture = resume.picture and pictures.going_on(resume.picture, contents, len(lead.history))
    return resume._replace(lead=lead, picture=picture)


def _repeat(
    data: bytes, start: int, taken: int, starts: dict[bytes, int], room: int
) -> Sighting | None:
    """If a stream has come before, all that is the same about it, back to `taken` at most."""
    if (earlier := starts.get(data[start : start + REPEAT_KEY])) is None or start >= room:
        return None
    distance = start - earlier
    if distance <= 0:
        return None
    end = start + alike_after(data, start, distance, min(distance, room - start))
    if end - start < min(SHORTEST_REPEAT, distance):
        return None
    start -= alike_before(data, start, distance, min(start - taken, distance - (end - start)))
    return Sighting(end, Found(start, end, Step.REPEAT, 0, numbers=(distance, end - start)))
