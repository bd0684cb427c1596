"""The settings of the matcher that guesses a deflate stream's tokens."""

from typing import NamedTuple


class MatcherSettings(NamedTuple):
    """The defaults are those of zlib's level 6."""

    is_lazy: int = 1  # a match is put off if a longer one starts at the next byte
    good: int = 8  # after a match this long, a quarter as many places are tried for a longer one
    lazy: int = 16  # one this long is never put off. If not `is_lazy`, a longer one is not hashed
    nice: int = 128  # one this long ends the search
    chain: int = 128  # the most places that are tried
    hash_bits: int = 15
    hash_bytes: int = 3
    shortest: int = 3
    far: int = 4096  # a match of three bytes is not taken from further back
    window_bits: int = 15
    is_thorough: int = 0  # it reaches the very first byte, and the whole window, as zlib does not
    forgets: int = 0  # no match reaches back over a flush

    def is_valid(self) -> bool:
        return all(
            low <= value <= high for low, value, high in zip(LOWEST, self, HIGHEST, strict=True)
        )


LOWEST = MatcherSettings(0, 0, 0, 3, 0, 8, 3, 3, 0, 9, 0, 0)
HIGHEST = MatcherSettings(1, 258, 258, 258, 4096, 16, 4, 258, 32768, 15, 1, 1)
