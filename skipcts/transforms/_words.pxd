# Whole numbers of any width and either order.

from libc.stdint cimport uint8_t, uint64_t


cdef inline uint64_t load(const uint8_t* at, int width, bint big_endian) noexcept nogil:
    cdef uint64_t value = 0
    cdef int i
    for i in range(width):
        value = value << 8 | at[i if big_endian else width - 1 - i]
    return value


cdef inline void store(uint8_t* at, int width, bint big_endian, uint64_t value) noexcept nogil:
    cdef int i
    for i in range(width):
        at[width - 1 - i if big_endian else i] = <uint8_t>(value >> 8 * i)
