# The hash function, and the table of cache lines that the vector engines keep their state in.

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from skipcts.native._csrc cimport prefetch, prefetch_far


# Word 0 of a line:   31        8 7      0
#                    |   check   |  uses  |
cdef enum:
    USES_MASK = 0xFF
    MAX_USES = 15


cdef struct Line:
    uint32_t words[16]  # the engine owns all but the first


cdef struct Table:
    # A bucket is two neighbouring lines, which CPUs tend to fetch together.
    Line* lines
    uint32_t buckets


cdef inline uint64_t extend_hash(uint64_t hash, uint64_t value) noexcept nogil:
    cdef uint64_t product = (hash + value + 1) * 0x9E3779B97F4A7C15ULL
    return product ^ product >> 29


cdef inline uint32_t bucket_of(uint64_t hash, uint32_t count) noexcept nogil:
    """Map the top half of a hash onto 0 .. count - 1. The bottom half is left for checks."""
    return <uint32_t>((hash >> 32) * count >> 32)


cdef inline Line* table_bucket(const Table* table, uint64_t hash) noexcept nogil:
    return table.lines + 2 * <size_t>bucket_of(hash, table.buckets)


cdef inline void table_prefetch(const Table* table, uint64_t hash) noexcept nogil:
    cdef const Line* pair = table_bucket(table, hash)
    prefetch(pair)
    prefetch(pair + 1)


cdef inline void table_prefetch_far(const Table* table, uint64_t hash) noexcept nogil:
    cdef const Line* pair = table_bucket(table, hash)
    prefetch_far(pair)
    prefetch_far(pair + 1)


cdef inline uint32_t check_in(uint32_t word) noexcept nogil:
    return word & ~<uint32_t>USES_MASK


cdef inline Line* table_claim(const Table* table, uint64_t hash) noexcept nogil:
    """The line for `hash`. If it is absent, it replaces the less used line of its bucket.

    A new line starts as zeros. The survivor loses one use, so that a line that was once busy
    cannot stay for ever.
    """
    cdef Line* pair = table_bucket(table, hash)
    cdef uint32_t check = check_in(<uint32_t>hash)
    cdef Line* line = pair + (check_in(pair[1].words[0]) == check)
    if check_in(line.words[0]) == check:
        line.words[0] += (line.words[0] & USES_MASK) < MAX_USES
        return line
    cdef int victim = (pair[1].words[0] & USES_MASK) < (pair[0].words[0] & USES_MASK)
    cdef uint32_t* survivor = pair[1 - victim].words
    survivor[0] -= (pair[victim].words[0] != 0) & (survivor[0] & USES_MASK != 0)
    line = <Line*>memset(pair + victim, 0, sizeof(Line))
    line.words[0] = check | 1
    return line
