"""Reads the tokens of a deflate stream, against the guesses of a matcher like zlib's.

A token is a length and a distance. A literal has the length 1.
"""

from bisect import bisect
from collections import defaultdict
from typing import NamedTuple

LITERAL, LONGEST, WINDOW, MARGIN = (1, 0), 258, 32768, 262


class Settings(NamedTuple):
    is_lazy: int
    good: int
    lazy: int
    nice: int
    chain: int
    hash_bits: int
    hash_bytes: int
    shortest: int
    far: int
    window_bits: int
    is_thorough: int
    forgets: int


def grade_of(length):
    return bisect([4, 5, 6, 7, 9, 12, 17, 33, 258], length)


class Matcher:
    def __init__(self, data, settings, notes):
        self.data, self.settings, self.notes = data, settings, notes
        self.places, self.entered = defaultdict(list), 0
        self.waiting, self.history, self.start = None, 0, 0

    def pass_stored(self, place, size):
        self.waiting = None
        if size == 0 and self.settings.forgets:
            self.start = place

    def hash_at(self, place):
        bits, four = self.settings.hash_bits, self.data[place : place + 4].ljust(4, b"\0")
        if self.settings.hash_bytes == 4:
            return int.from_bytes(four, "little") * 0x9E3779B1 % 2**32 >> 32 - bits
        shift = (bits + 2) // 3
        return (four[0] << 2 * shift ^ four[1] << shift ^ four[2]) % 2**bits

    def enter_up_to(self, end):
        for place in range(self.entered, end):
            self.places[self.hash_at(place)].append(place)
        self.entered = max(self.entered, end)

    def longest(self, place, best):
        """A match that is longer than `best`, or a literal."""
        data, settings, found = self.data, self.settings, LITERAL
        most = min(len(data) - place, LONGEST)
        if best >= most:
            return found
        self.enter_up_to(place)
        tries = settings.chain // 4 if best >= settings.good else settings.chain
        for tried, other in enumerate(reversed(self.places[self.hash_at(place)])):
            if tried == tries or not self.reaches(place, other, is_first=tried == 0):
                break
            length = next((n for n in range(most) if data[other + n] != data[place + n]), most)
            if length > best:
                best, found = length, (length, place - other)
                if length >= min(settings.nice, most):
                    break
        length, distance = found
        is_poor = length < settings.shortest or (length == 3 and distance > settings.far)
        return LITERAL if is_poor else found

    def reaches(self, place, other, is_first):
        window = 2**self.settings.window_bits
        if self.settings.is_thorough:
            return other >= self.start and place - other <= window
        return other > self.start and place - other <= window - MARGIN - (0 if is_first else 1)

    def foresee(self, place):
        """The length of the match that is found, the guess, and the situation."""
        found, self.waiting = self.waiting or self.longest(place, 2), None
        length, _ = found
        if length == 1:
            return 1, found, "none"
        if self.settings.is_lazy and length < self.settings.lazy:
            following = self.longest(place + 1, length)
            if following[0] > length:
                self.waiting = following
                return length, LITERAL, (length >= 6, min(following[0] - length, 3))
        return length, found, grade_of(length)

    def token(self, place):
        found, token, situation = self.foresee(place)
        is_right = self.notes.bit("token", situation, self.history % 8)
        self.history = 2 * self.history % 8 + (0 if is_right else 1)
        if not is_right:
            self.waiting, token = None, self.miss(place, found, token, situation)
        if not self.settings.is_lazy and token[0] > max(self.settings.lazy, 1):
            self.enter_up_to(place + 1)
            self.entered = place + token[0]
        return token

    def miss(self, place, found, guess, situation):
        notes = self.notes
        if guess != LITERAL and notes.bit("literal", situation):
            return LITERAL
        if found == 1:
            relation, length = "unforeseen", 3 + notes.number("length")
        elif notes.bit("same length", situation):
            relation, length = "not put off" if guess == LITERAL else "elsewhere", found
        elif notes.bit("longer", situation):
            relation, length = "longer", found + 1 + notes.number("more")
        else:
            relation, length = "shorter", found - 1 - notes.number("fewer", grade_of(found))
        wanted, other = self.data[place : place + length], place
        for _ in range(notes.number("rank", relation) + 1):
            other = self.data.rindex(wanted, max(place - WINDOW, 0), other + length - 1)
        return length, place - other
