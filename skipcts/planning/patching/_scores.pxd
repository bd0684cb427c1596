# What it is worth to take some new bytes for an echo of the old ones at an offset. A score is
# about the bits that this saves.

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from skipcts.native._csrc cimport load64


cdef enum:
    SAME = 4
    SAME_ZERO = 3  # zeros are cheap anyway, and match by chance
    # For a byte that differs:
    OTHER = -10
    OTHER_AGAIN = -6  # after another that does
    IN_ADDRESS = -4   # before the top bytes of a small number
    RECURRING = 2     # by as much as in the row before, as in a table of addresses
    WIDEST_ROW = 24
    HOPELESS = 100  # an echo is not followed once its score has fallen by this much
    TABLE_WORDS = 38  # that are compared to tell whether a table is in step


cdef struct Versions:
    const uint8_t* new
    const uint8_t* old
    int64_t start  # the range of `new` that may be echoed
    int64_t end
    int64_t old_size
    int64_t work  # the steps so far


cdef struct Stretch:
    # New bytes, whose source is `offset` further on in the old ones.
    int64_t start
    int64_t end
    int64_t offset


cdef inline bint differs_alike(const uint8_t* new, const uint8_t* old, int row) noexcept nogil:
    return <uint8_t>(new[0] - old[0]) == <uint8_t>(new[-row] - old[-row])


cdef inline int worth(const Versions* versions, int64_t position, int64_t offset) noexcept nogil:
    cdef const uint8_t* new = versions.new + position
    cdef const uint8_t* old = versions.old + position + offset
    if new[0] == old[0]:
        return SAME if new[0] else SAME_ZERO
    if not (WIDEST_ROW <= position <= versions.end - 4
            and WIDEST_ROW <= position + offset <= versions.old_size - 4):
        return OTHER
    if (differs_alike(new, old, 4) or differs_alike(new, old, 8) or differs_alike(new, old, 12)
            or differs_alike(new, old, WIDEST_ROW)):
        return RECURRING
    cdef int ahead
    for ahead in range(1, 4):
        if new[ahead] == old[ahead] and new[ahead] in (0, 0xFF):
            return IN_ADDRESS
    return OTHER if (new - 1)[0] == (old - 1)[0] else OTHER_AGAIN


cdef inline int64_t next_difference(const Versions* versions, int64_t position, int64_t end,
                                    int64_t offset) noexcept nogil:
    cdef const uint8_t* new = versions.new
    cdef const uint8_t* old = versions.old
    while position + 8 <= end and load64(new + position) == load64(old + (position + offset)):
        position += 8
    while position < end and new[position] == old[position + offset]:
        position += 1
    return position


cdef inline int64_t best_end(Versions* versions, int64_t start, int64_t limit,
                             int64_t offset) noexcept nogil:
    """Where an echo from `start` should end, which is at most `limit`."""
    cdef int64_t position = start, end = start, loss = 0  # of score since `end`
    limit = min(limit, versions.end, versions.old_size - offset)
    while position < limit and loss < HOPELESS:
        if position == end:
            position = end = next_difference(versions, position, limit, offset)
            if position == limit:
                break
        loss -= worth(versions, position, offset)
        position += 1
        versions.work += 1
        if loss < 0:
            end, loss = position, 0
    versions.work += (position - start) // 8
    return end


cdef inline int64_t best_start(Versions* versions, int64_t end, int64_t limit,
                               int64_t offset) noexcept nogil:
    """The same backwards."""
    cdef int64_t position = end, start = end, loss = 0
    limit = max(limit, versions.start, -offset)
    while position > limit and loss < HOPELESS:
        position -= 1
        loss -= worth(versions, position, offset)
        if loss < 0:
            start, loss = position, 0
    versions.work += end - position
    return start


cdef inline int surprises(Versions* versions, int64_t position, int64_t offset,
                          int most) noexcept nogil:
    """How many of the next words change, and not as one of the last few rows' did. Up to `most`."""
    cdef uint32_t changes[TABLE_WORDS]
    cdef uint32_t new, old, change
    cdef int i = 0, count = 0
    while i < TABLE_WORDS and count < most:
        memcpy(&new, versions.new + position + 4 * i, 4)
        memcpy(&old, versions.old + (position + offset) + 4 * i, 4)
        change = changes[i] = new - old
        if i >= WIDEST_ROW // 4 and change not in (
                0, changes[i - 1], changes[i - 2], changes[i - 3], changes[i - WIDEST_ROW // 4]):
            count += 1
        i += 1
    versions.work += i
    return count
