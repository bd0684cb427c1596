# The repeats that a scan has found.

from libc.stdint cimport uint32_t


cdef struct Copy:
    uint32_t start
    uint32_t end
    uint32_t distance


cdef inline list longest_of(Copy* found, uint32_t count, uint32_t shortest, uint32_t most, named):
    """At most `most` of them, each made a `named`. The shortest are dropped first."""
    cdef uint32_t i, kept
    while count > most:
        shortest, kept = shortest + shortest // 4 + 1, 0
        for i in range(count):
            if found[i].end - found[i].start >= shortest:
                found[kept], kept = found[i], kept + 1
        count = kept
    return [named(found[i].start, found[i].end, found[i].distance) for i in range(count)]
