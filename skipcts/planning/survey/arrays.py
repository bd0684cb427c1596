"""Finds the arrays of numbers in a block: by their headers or their smoothness, then by trial."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from skipcts.format.segments import Data
from skipcts.planning.labels import Array, Claim
from skipcts.planning.spans import Span, at_least, without
from skipcts.planning.survey._survey import long_matches
from skipcts.planning.survey.allowance import Allowance, Price
from skipcts.planning.survey.guesses import files_in, guess_arrays, with_row
from skipcts.planning.survey.headers import SHORTEST_ARRAY, hinted_arrays
from skipcts.planning.survey.regions import looks_like_words
from skipcts.planning.survey.variants import has_repeats, variants_of
from skipcts.units import KIB

MOST_ARRAYS = 16  # different ones in a block
TRIAL_PLACES, TRIAL_ROWS = 4, 8
TRIAL_SHARE, LEAST_TRIAL, SMALLEST_TRIAL = 4, 24 * KIB, KIB  # it codes at most one part in so many
ALLOWANCE_SHARE = 0.6  # of a block's, for all its arrays
GUESS = Price(500_000, 20)  # for each byte that is searched for a row
LOOK, LOOK_PART = Price(300_000, 1), 0.01  # at the samples of one more small array
LONGEST_SEARCHED = 256 * KIB
SHORTEST_CONTESTED = 32 * KIB  # a header's reading of this much has a guessed one for a rival
TABLE_MATCH, REPEATED_SHARE = 8, 0.1
SHORTEST_GRID = 4 * KIB
# An array must be this much smaller in its trial, since contexts gain more from a longer input.
# A grid that is told of need not, since its first rows have none above them.
NEEDED_GAIN = 0.97
MOST_OF_BLOCK = 0.9  # a guess goes without a trial only if its part of the time is over this


class Judge(NamedTuple):
    # Returns the size that an engine makes of a sample, read as this array or as plain bytes.
    size_as: Callable[[bytes, Array | None], int]
    price: Price


class ArrayFinder:
    """For one block. Small arrays that look alike share one verdict."""

    def __init__(self, data: Data, judge: Judge, allowance: Allowance, most: int) -> None:
        self._data, self._judge, self._allowance = data, judge, allowance.part(ALLOWANCE_SHARE)
        self._most = min(most, MOST_ARRAYS)
        self._verdicts: dict[tuple[Array, ...], int | None] = {}
        self._last: dict[Array, Array | None] = {}  # what came of each reading the last time
        self._claims: list[Claim] = []
        self._sorts: set[Array] = set()

    def find(
        self, unexplained: list[Span], shortest_guess: int, known: Sequence[Claim]
    ) -> list[Claim]:
        """In order. Headers are sought everywhere, and arrays without one in `unexplained`.

        A header within a `known` array describes the form that it had before it was opened.
        """
        data, hinted = self._data, hinted_arrays(self._data)
        hinted = [claim for claim in hinted if not _is_prose(data, claim)]
        starts, done = {claim.start for claim in without(hinted, known)}, 0
        for claim in sorted([*known, *(each for each in hinted if each.start in starts)]):
            if done <= claim.start and self._consider(self._rivals(claim), is_told=True):
                done = claim.end
        files = files_in(data)
        between = list(without([Span(0, len(data))], files))
        runs = without(without(unexplained, sorted(self._claims)), between)
        for span in sorted(at_least(shortest_guess, runs), key=lambda run: run.start - run.end):
            if self._may_guess(span) and not _is_repeated_table(data, span, files):
                guesses = guess_arrays(data, span)
                if guesses and span.end - span.start >= SHORTEST_GRID:
                    guesses[:1] = with_row(data, guesses[0])
                self._consider(guesses, is_told=False)
        return sorted(self._claims)

    def _may_guess(self, span: Span) -> bool:
        size = min(span.end - span.start, LONGEST_SEARCHED)
        return self._allowance.take(GUESS, size, size) > 0

    def _rivals(self, told: Claim) -> list[Claim]:
        """The header's reading, and any other that the bytes suggest."""
        start, end, _ = told
        if end - start < SHORTEST_CONTESTED or not self._may_guess(Span(start, end)):
            return [told]
        guesses = guess_arrays(self._data, Span(start, end))
        others = [guess for guess in guesses if not _reads_alike(guess, told)]
        rivals = [] if told.array.row else with_row(self._data, told)
        if others:
            rivals += with_row(self._data, others[0])
        return list(dict.fromkeys([told, *rivals]))

    def _consider(self, readings: list[Claim], is_told: bool) -> bool:
        """Claim the best of some readings of one range, if it beats reading that as bytes."""
        readings = at_least(SHORTEST_ARRAY, readings)
        if not readings:
            return False
        first = readings[0]
        is_small = first.end - first.start < SHORTEST_CONTESTED
        if (
            is_small
            and first.array in self._last
            and not self._allowance.take(LOOK, 1, 1, LOOK_PART)
        ):
            array = self._last[first.array]
            chosen = array and first._replace(array=array)
        else:
            chosen = self._best_of(readings, is_told, is_small)
            if chosen is None or chosen.start == first.start:
                self._last[first.array] = chosen and chosen.array
        if chosen is None:
            return False
        if len(self._sorts | {chosen.array}) > self._most:
            return False
        self._sorts.add(chosen.array)
        self._claims.append(chosen)
        return True

    def _best_of(self, readings: list[Claim], is_told: bool, is_small: bool) -> Claim | None:
        offered = [
            claim._replace(array=array)
            for claim in readings
            for array in variants_of(self._data, claim)
        ]
        key = tuple(claim.array for claim in offered)
        if not (is_small and key in self._verdicts):
            self._verdicts[key] = self._verdict(offered, is_told)
        place = self._verdicts[key]
        return None if place is None else offered[place]

    def _verdict(self, offered: list[Claim], is_told: bool) -> int | None:
        """The place of the best. If time is short the less likely are left out, or all are."""
        judge, allowance, trials = self._judge, self._allowance, len(offered) + 1
        part = math.sqrt((offered[0].end - offered[0].start) / len(self._data))
        while (most := allowance.affords(judge.price.times(trials), part)) < SMALLEST_TRIAL:
            trials -= 1
            if trials < 2:
                is_clear = part > MOST_OF_BLOCK and not has_repeats(self._data, offered[0])
                return 0 if is_told or is_clear else None
        places = _trial_places(
            offered[0], max(c.array.row * c.array.ranks.width for c in offered), most
        )
        samples = [_sample(self._data, claim, places) for claim in offered[: trials - 1]]
        allowance.spend(judge.price.times(trials).of(len(samples[0])))
        size, best = min(
            (judge.size_as(sample, claim.array) / len(sample), place)
            for place, (sample, claim) in enumerate(zip(samples, offered, strict=False))
        )
        gain = 1 if is_told and offered[best].array.row else NEEDED_GAIN
        return best if size < gain * judge.size_as(samples[0], None) / len(samples[0]) else None


def _is_repeated_table(data: Data, span: Span, files: list[Span]) -> bool:
    """A program's tables of constants recur in ways that are too far apart for a trial to show."""
    file = files[bisect_right(files, span.start, key=lambda each: each.start) - 1]
    if 2 * (span.end - span.start) > file.end - file.start:
        return False
    sample = data[span.start : min(span.end, span.start + LONGEST_SEARCHED)]
    return long_matches(sample, TABLE_MATCH) > REPEATED_SHARE * len(sample)


def _is_prose(data: Data, claim: Claim) -> bool:
    """A short trial would not show all that text gains from its own contexts."""
    span = Span(claim.start, claim.end)
    if claim.end - claim.start < SHORTEST_CONTESTED // 2 or not looks_like_words(data, span):
        return False
    return not guess_arrays(data, span)


def _reads_alike(one: Claim, other: Claim) -> bool:
    first, second = one.array.ranks, other.array.ranks
    if first.width != second.width or one.array.channels != other.array.channels:
        return False
    is_in_step = (one.start - other.start) % first.width == 0
    return first.width == 1 or (is_in_step and first.big_endian == second.big_endian)


def _trial_places(claim: Claim, row: int, most: int) -> list[Span]:
    """The middles of a few equal parts, with several rows from each, and `most` bytes in all."""
    size = claim.end - claim.start
    budget = min(max(size // TRIAL_SHARE, LEAST_TRIAL), size, most)
    length = min(max(size // 128, 3 * KIB, TRIAL_ROWS * row), 24 * KIB, budget)
    count = min(TRIAL_PLACES, budget // length)
    starts = (claim.start + (2 * n + 1) * size // (2 * count) - length // 2 for n in range(count))
    return [Span(start, start + length) for start in starts]


def _sample(data: Data, claim: Claim, places: list[Span]) -> bytes:
    """Whole frames of this reading."""
    frame, pieces = claim.array.frame, []
    for start, end in places:
        start += (claim.start - start) % frame
        pieces.append(data[start : end - (end - start) % frame])
    return b"".join(pieces)
