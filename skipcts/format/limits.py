"""The limits on a block, whatever its engine."""

from skipcts.units import GIB, KIB, MIB

MAX_BLOCK_SIZE = 64 * MIB
MAX_GROWTH = 64  # of a payload beyond its block's size
MAX_WINDOW = GIB
MAX_TABLE = 16 * GIB
TABLE_UNIT = 64 * KIB  # in which a block's head stores the size of its tables
MAX_KINDS = 28
# Stored bytes have this added to them, so that recovery never meets an archive inside another.
DISGUISE = 0x55
# Below this a payload and its two sizes cannot be smaller than the bytes themselves.
SHORTEST_CODED = 12
# Priming takes time, so a block may have this many bytes of it for each of its own.
PRIMING_RATIO, LEAST_PRIMED, MOST_PRIMED = 64, 256 * KIB, MIB


def most_primed(size: int) -> int:
    """The most bytes of a dictionary that an engine may learn before it codes `size` bytes."""
    if size < SHORTEST_CODED:
        return 0
    return min(max(PRIMING_RATIO * size, LEAST_PRIMED), MOST_PRIMED)


# For a block whose streams have been opened.
MAX_DEPTH = 8  # of steps within steps
OPENING_RATIO, OPENING_SPARE = 512, 64 * KIB
CLOSING_RATIO = 6  # all its steps together make at most this many times its opened or original size


def most_opened(size: int) -> int:
    """The most bytes that a block of `size` may open to."""
    return min(OPENING_RATIO * size + OPENING_SPARE, MAX_BLOCK_SIZE)


def most_steps(opened_size: int) -> int:
    return 16 + opened_size // 64
