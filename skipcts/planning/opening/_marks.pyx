"""Quick scans for the places where a stream may start, and for repeats of one."""

from libc.stdint cimport uint8_t

from skipcts.native._csrc cimport load64
from skipcts.planning.opening._reader cimport (FINE, FULL, SHORT, Outcome, Reader, read_block, take,
                                               take_padding)
from skipcts.transforms.deflate._format cimport Block, Token


cdef enum:
    MARK = 16  # the bytes that are looked at
    PROBE = 48  # bytes of contents, which a chance stream seldom reaches without a fault
    STRIDE = 128  # places that are tested together, which compilers do in vectors


cdef inline uint8_t is_zlib(const uint8_t* at) noexcept nogil:
    return (at[0] == c'x') & ((at[1] == 0x01) | (at[1] == 0x5E) | (at[1] == 0x9C) | (at[1] == 0xDA))


cdef inline uint8_t is_mark(const uint8_t* at) noexcept nogil:
    """It has no branches. signatures.py has the whole of each signature."""
    cdef uint8_t a = at[0], b = at[1], c = at[2], d = at[3]
    return (is_zlib(at)
            | ((a == 0x1F) & (b == 0x8B) & (c == 8))
            | ((a == c'P') & (c == 3) & (d == 4))
            | ((a == c'I') & (b == c'H') & (d == c'R'))
            | ((a == c'e') & (b == c'a') & (c == c'm') & (d < 14))
            | ((a == c'x') & (b == c'e') & (c == c'c') & (d <= 32)))


cdef inline bint is_flushed(Reader* reader) noexcept nogil:
    """Whether an empty stored block comes next."""
    if take(reader, 3):
        return False
    take_padding(reader)
    return take(reader, 16) == 0


cdef bint is_sure(const uint8_t* at, size_t left) noexcept nogil:
    """Rules out most of the marks that occur by chance, in noise or as a formula's x^."""
    cdef Reader reader = Reader(at + 2, left - 2, 0)
    cdef Token tokens[PROBE + 1]
    cdef Block block
    if not is_zlib(at):
        return not (at[0] == c'P' and at[1] != c'K' or at[0] == c'I' and at[2] != c'D'
                    or at[0] == 0x1F and at[3] >= 32)
    if not load64(at + 2) & 0x8080808080808080ULL and at[1] == c'^':
        return False
    block.tokens = tokens
    cdef Outcome outcome = read_block(&reader, &block, 0, PROBE)
    return outcome == FULL or outcome == SHORT or (outcome == FINE and is_flushed(&reader))


def next_mark(bytes data not None, size_t start):
    """The next place, or the end of the data."""
    cdef const uint8_t* given = data
    cdef size_t at, size = len(data)
    cdef uint8_t any_mark
    with nogil:
        while start + MARK <= size:
            if start + STRIDE + MARK <= size:
                any_mark = 0
                for at in range(STRIDE):
                    any_mark |= is_mark(given + start + at)
                if not any_mark:
                    start += STRIDE
                    continue
            for at in range(start, min(start + STRIDE, size - MARK + 1)):
                if is_mark(given + at) and is_sure(given + at, size - at):
                    with gil:
                        return at
            start += STRIDE
    return size


def alike_after(bytes data not None, size_t position, size_t distance, size_t most):
    """How many bytes from `position` on are the same as those `distance` before them."""
    cdef const uint8_t* given = data
    cdef size_t at = position, end = min(position + most, <size_t>len(data))
    while distance <= at < end and given[at] == given[at - distance]:
        at += 1
    return at - position


def alike_before(bytes data not None, size_t position, size_t distance, size_t most):
    cdef const uint8_t* given = data
    cdef size_t at = position
    while (distance < at <= <size_t>len(data) and position - at < most
           and given[at - 1] == given[at - 1 - distance]):
        at -= 1
    return position - at
