"""Quick scans for the places where a stream may start, and for repeats of one."""

from libc.stdint cimport uint8_t, uint32_t

from skipcts.planning.opening._reader cimport Reader, take
from skipcts.transforms.deflate._format cimport DYNAMIC, FIXED, LONGEST_RUN_CODE, STORED


cdef enum:
    MARK = 16  # the bytes that are looked at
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


cdef bint may_be_deflate(const uint8_t* at) noexcept nogil:
    """zlib's two bytes occur by chance in any data, and in formulas. This rules most out."""
    cdef Reader reader = Reader(at, MARK - 2, 0)
    cdef uint32_t length, room = 1 << LONGEST_RUN_CODE
    cdef bint is_final = take(&reader, 1)
    cdef uint32_t type = take(&reader, 2)
    if type == STORED:
        return at[1] ^ at[3] == 0xFF and at[2] ^ at[4] == 0xFF
    if type == FIXED:  # a block that is not the final one ends in a flush, and is rare
        return is_final and (at[1] | at[2] | at[3] | at[4] | at[5] | at[6] | at[7] | at[8]) >= 0x80
    take(&reader, 10)
    for _ in range(4 + take(&reader, 4)):
        length = take(&reader, 3)
        if length:
            room -= 1 << LONGEST_RUN_CODE - length
    return type == DYNAMIC and room == 0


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
                if is_mark(given + at) and (not is_zlib(given + at)
                                            or may_be_deflate(given + at + 2)):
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
