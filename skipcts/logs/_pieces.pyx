"""Finds the pieces of a log without decoding them."""

from collections import namedtuple

MAX_PIECE = LONGEST_PIECE
MOST_FRAMING = 2 * SIZE_BYTES + CHECK_BYTES + 1 + SEAL_BYTES  # of a piece, with the seal after it

Scan = namedtuple("Scan", "stored size is_sealed is_damaged needed")


def scan(const uint8_t[::1] data not None, size_t room):
    """The whole pieces at the start of `data`, which may stand for `room` bytes."""
    cdef size_t stored = 0, size = 0, length = data.shape[0]
    cdef Finding finding = WHOLE
    cdef bint is_sealed = False
    cdef Piece piece
    with nogil:
        while finding == WHOLE and not is_sealed:
            finding = read_piece(&data[0] + stored, length - stored, room - size, &piece)
            if finding == WHOLE:
                stored, size, is_sealed = stored + piece.end, size + piece.size, piece.size == 0
    needed = stored + piece.end if finding == SHORT else stored
    return Scan(stored, size, is_sealed, finding == IMPOSSIBLE, needed)
