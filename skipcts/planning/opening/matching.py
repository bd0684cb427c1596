"""Searches for the matcher's settings that guess a deflate stream's tokens best."""

from collections.abc import Iterator

from skipcts.planning.opening._analysis import Analyst, Habits
from skipcts.transforms._notes import Notes
from skipcts.transforms.deflate.settings import MatcherSettings

SAMPLE_TOKENS = 32768
FEW_MISSES = 24  # which are cheaper to note than other settings are to find
ZLIB_MARGIN = 262
# zlib's, the commonest first: whether it is lazy, and its good, lazy, nice and chain.
LEVELS = [
    (1, 8, 16, 128, 128),
    (1, 32, 258, 258, 4096),
    (0, 4, 4, 8, 4),
    (1, 8, 16, 32, 32),
    (1, 8, 32, 128, 256),
    (1, 32, 128, 258, 1024),
    (1, 4, 4, 16, 16),
    (0, 4, 6, 32, 32),
    (0, 4, 5, 16, 8),
]
# zlib's other choices, and then what other programs do otherwise.
OF_ZLIB = {"hash_bits": (16, 15, 14, 12), "far": (4096, 32768), "forgets": (0, 1)}
OF_OTHERS = {
    "hash_bytes": (4, 3),
    "is_thorough": (1, 0),
    "shortest": (3, 4),
    "is_lazy": (0, 1),
    "lazy": (4, 16, 32, 258),
    "good": (4, 8, 258),
    "nice": (16, 32, 64, 128, 258),
    "chain": (1, 2, 4, 8, 16, 32, 64, 128, 256, 1024),
}


class Search:
    """For the stream that the analyst has taken."""

    def __init__(self, analyst: Analyst, notes: Notes, last: MatcherSettings) -> None:
        self._analyst, self._notes, self._best = analyst, notes, last
        self._misses = analyst.misses(last, SAMPLE_TOKENS, SAMPLE_TOKENS, notes)

    def best(self, is_thorough: bool) -> MatcherSettings:
        """Only a thorough search looks beyond zlib."""
        if self._misses:
            for settings in _of_zlib(self._analyst.habits(SAMPLE_TOKENS)):
                self._try(settings)
        for choices in (OF_ZLIB, OF_OTHERS) if is_thorough else (OF_ZLIB,):
            for name, values in choices.items():
                for value in values if self.has_misses() else ():
                    self._try(self._best._replace(**{name: value}))
        return self._best

    def has_misses(self) -> bool:
        return self._misses > FEW_MISSES

    def _try(self, settings: MatcherSettings) -> None:
        if self._misses and settings != self._best:
            misses = self._analyst.misses(settings, SAMPLE_TOKENS, self._misses, self._notes)
            if misses < self._misses:
                self._best, self._misses = settings, misses


def _of_zlib(habits: Habits) -> Iterator[MatcherSettings]:
    """Its levels, with a strategy and a window that the stream's matches suggest."""
    if habits.furthest == 0:
        yield MatcherSettings(chain=0)
    if habits.furthest == 1:
        yield MatcherSettings(0, 258, 258, 3, 1, far=1, is_thorough=1)
    is_filtered = habits.shortest > 5
    bits = min(max((habits.furthest + ZLIB_MARGIN - 1).bit_length(), 9), 15)
    for window_bits in dict.fromkeys([15, bits]):
        for is_lazy, *lengths in LEVELS:
            yield MatcherSettings(is_lazy, *lengths)._replace(
                shortest=6 if is_lazy and is_filtered else 3,
                far=4096 if is_lazy and habits.furthest_triple <= 4096 else 32768,
                window_bits=window_bits,
                is_thorough=int(habits.furthest > 32768 - ZLIB_MARGIN),
            )
