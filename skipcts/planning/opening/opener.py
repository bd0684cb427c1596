"""Opens the streams that were found in a block, and notes how to close them.

Each is closed again at once, and is kept only if that gives the same bytes.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from skipcts.coding._channels import NativeEncoder
from skipcts.format.limits import CLOSING_RATIO, most_opened, most_steps
from skipcts.format.segments import Body
from skipcts.planning.labels import Claim
from skipcts.planning.opening import pictures
from skipcts.planning.opening._analysis import Analyst
from skipcts.planning.opening._inflate import Inflater
from skipcts.planning.opening.found import Found, growth_of
from skipcts.planning.opening.matching import Search
from skipcts.planning.survey.headers import SHORTEST_ARRAY
from skipcts.transforms._counts import to_counts, to_floats
from skipcts.transforms._notes import Notes
from skipcts.transforms._rows import unfilter
from skipcts.transforms.closing import Shift, StepNotes, most_numbers, moved, shifted
from skipcts.transforms.deflate.settings import MatcherSettings
from skipcts.transforms.grids import Grid
from skipcts.transforms.numbers import Step
from skipcts.transforms.opening import Contents, join_chunks, open_ascii85, open_font
from skipcts.transforms.steps import FORMS, Closer
from skipcts.units import KIB

# A deflate stream stays closed if its notes take more than this share of it, and these bytes.
MOST_NOTES, SPARE_NOTES = 0.25, 16
TAPE_RATIO, SPARE_TAPE = 4, 64 * KIB  # bits of notes, for each byte of the block
THOROUGH_SEARCHES = 16  # in a block, besides one for each of these many bytes of streams
SEARCH_SPACING = 64 * KIB


class Opened(NamedTuple):
    body: Body
    notes: bytes
    claims: list[Claim]  # the pixels in the body
    names: Counter[str]  # of the streams that begin in it
    shifts: list[Shift]  # from places between those streams in the closed body


class Mark(NamedTuple):
    """How far an Opener has come, so that it can go back."""

    notes: int
    lasts: dict[Step, Sequence[int]]
    size: int
    claims: int
    done: int


class Opener:
    """For one block. `pause` is called now and then, and may raise."""

    def __init__(self, body: Body, found: Sequence[Found], pause: Callable[[], None]) -> None:
        self._body, self._found, self._pause = body, found, pause
        self._tape = Notes(None, TAPE_RATIO * (len(body.data) + growth_of(found)) + SPARE_TAPE)
        self._notes, self._inflater, self._analyst = StepNotes(self._tape), Inflater(), Analyst()
        self._closer = Closer(self._tape, len(body.data), self._analyst)
        self._opened, self._shifts = bytearray(), [Shift(0, 0)]
        self._claims: list[Claim] = []
        self._done: list[Found] = []
        self._settings = MatcherSettings()
        self._search_credit = THOROUGH_SEARCHES * SEARCH_SPACING

    def open(self, known: Sequence[Claim] = ()) -> Opened | None:
        """None if nothing could be opened, or if the block would pass a limit.

        The arrays that are `known` already lie between the steps, and move with their bytes.
        """
        size = len(self._body.data)
        self._note_steps(self._body.data, self._found, is_outermost=True)
        if not (named := [each for each in self._done if each.name]):
            return None
        opened_size, made = len(self._opened), sum(each.end - each.start for each in self._done)
        if self._tape.failed or not 0 < opened_size <= most_opened(size):
            return None
        if len(self._done) > most_steps(opened_size) or made > CLOSING_RATIO * max(
            size, opened_size
        ):
            return None
        if (notes := self._coded(0, size)) is None:
            return None
        body = Body(bytes(self._opened), shifted(self._body.outside_copies(), self._shifts))
        names = Counter(each.name for each in named if not each.lead.history)
        claims = sorted([*self._claims, *moved(known, self._shifts)])
        return Opened(body, notes, claims, names, self._shifts)

    def _coded(self, start: int, room: int) -> bytes | None:
        """The notes from this place on, if they fit."""
        encoder = NativeEncoder(room)
        self._tape.write(start, self._tape.count, encoder)
        return encoder.finish()

    def _note_steps(self, data: bytes, found: Sequence[Found], is_outermost: bool = False) -> int:
        """Return how many were kept."""
        position = kept = 0
        for each in found:
            mark = self._mark()
            self._notes.step(kept == 0, each.step)
            self._note_gap(each.step, memoryview(data)[position : each.start])
            if self._note_step(data[each.start : each.end], each):
                position, kept = each.end, kept + 1
                self._done.append(each)
                if is_outermost:
                    self._shifts.append(Shift(position, len(self._opened) - position))
            else:
                self._go_back(mark)
            self._pause()
        self._notes.step(kept == 0, Step.END)
        self._note_gap(Step.END, memoryview(data)[position:])
        return kept

    def _note_gap(self, step: Step, gap: memoryview) -> None:
        self._notes.gap(step, len(gap))
        self._opened += gap

    def _note_step(self, closed: bytes, found: Found) -> bool:
        with suppress(ValueError):
            if found.step == Step.REPEAT:
                self._notes.numbers(found.step, 2, found.numbers)
                return not self._tape.failed
            contents, numbers = self._contents(closed, found)
            if found.array and len(contents) >= SHORTEST_ARRAY:
                start = len(self._opened)
                self._claims.append(Claim(start, start + len(contents), found.array))
            if not self._note_steps(contents, found.within) and found.step == Step.CHUNKS:
                return False
            if self._tape.failed:
                return False
            if found.step == Step.DEFLATE:
                return self._note_deflate(closed, contents, found)
            self._notes.numbers(found.step, most_numbers(len(contents)), numbers)
            if self._tape.failed:
                return False
            start = self._tape.count
            if found.step == Step.COUNTS:
                to_floats(contents, Grid.from_numbers(numbers), self._tape, closed)
            return self._closes_to(closed, found.step, contents, numbers, start)
        return False

    def _contents(self, closed: bytes, found: Found) -> Contents:
        if found.step == Step.DEFLATE:
            history, byte, first_bit = found.lead
            inflated = self._inflater.inflate(byte + closed, first_bit, history, found.size)
            return Contents(inflated.contents, ())
        if found.step == Step.CHUNKS:
            _, _, _, *sizes = found.numbers
            return Contents(join_chunks(closed, sizes), found.numbers)
        if found.picture:
            above, pixel = found.picture.above, found.picture.array.frame
            pixels, filters = unfilter(closed, above, pixel, pictures.width_of(found.picture))
            return Contents(pixels, [pixel, int(bool(above)), *filters])
        if found.step in FORMS:
            return Contents(FORMS[found.step](closed, found.numbers, opening=True), found.numbers)
        if found.step == Step.COUNTS:
            return Contents(to_counts(closed, Grid.from_numbers(found.numbers)), found.numbers)
        if found.step == Step.ASCII85:
            return open_ascii85(closed)
        return Contents(open_font(closed), ())

    def _note_deflate(self, closed: bytes, contents: bytes, found: Found) -> bool:
        history, byte, first_bit = found.lead
        self._analyst.take(byte + closed, first_bit, contents, len(history))
        self._search_credit += len(closed)
        is_thorough = self._search_credit >= SEARCH_SPACING
        search = Search(self._analyst, self._tape, self._settings)
        self._settings = search.best(is_thorough)
        if is_thorough and search.has_misses():
            self._search_credit -= SEARCH_SPACING
        numbers = [len(history), first_bit, *self._settings]
        self._notes.numbers(Step.DEFLATE, len(numbers), numbers)
        start = self._tape.count
        self._analyst.record(self._settings, self._tape)
        if self._tape.failed or not self._coded(start, int(MOST_NOTES * len(closed)) + SPARE_NOTES):
            return False
        return self._closes_to(closed, Step.DEFLATE, contents, numbers, start)

    def _closes_to(
        self, closed: bytes, step: Step, contents: bytes, numbers: Sequence[int], start: int
    ) -> bool:
        """Whether a decoder would get those bytes, from just the notes since `start`."""
        end = self._tape.count
        self._tape.replay_from(start)
        is_same = self._closer.close(step, contents, numbers) == closed
        is_same = is_same and self._tape.count == end
        self._tape.record_from(end)
        return is_same

    def _mark(self) -> Mark:
        lasts, size = dict(self._notes.lasts), len(self._opened)
        return Mark(self._tape.count, lasts, size, len(self._claims), len(self._done))

    def _go_back(self, mark: Mark) -> None:
        self._tape.record_from(mark.notes)
        self._notes.lasts = mark.lasts
        del self._opened[mark.size :], self._claims[mark.claims :], self._done[mark.done :]
