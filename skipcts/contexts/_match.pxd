# The match model: the last place where the recent bytes occurred predicts the next one.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._csrc cimport leading_zeros, load64, prefetch
from skipcts.native._table cimport bucket_of, extend_hash


cdef enum:
    TRUSTED = 24     # a match this long is not compared with new candidates
    MAX_MISSES = 8   # in quick succession, before a match is dropped


cdef struct Match:
    uint32_t* places  # by the hash of the bytes before them, each with a tag in its spare bits
    uint32_t size
    uint32_t spare_bits  # those that no place in this block needs
    uint64_t masks[2]  # the bytes that are hashed, among the last sixteen
    uint32_t* pending  # the previous byte's entry, which has had time to arrive in the cache
    uint32_t place     # of the predicted byte, or 0
    uint32_t length
    uint32_t misses
    uint32_t strength  # 0 without a prediction
    uint8_t expected


cdef inline uint32_t common_length(const uint8_t* data, uint32_t place,
                                   uint32_t position) noexcept nogil:
    cdef uint32_t length = 0, limit = min(place, TRUSTED + 8u)
    cdef uint64_t difference
    while length + 8 <= limit:
        difference = load64(data + place - length - 8) ^ load64(data + position - length - 8)
        if difference:
            return length + leading_zeros(difference) // 8
        length += 8
    while length < limit and data[place - 1 - length] == data[position - 1 - length]:
        length += 1
    return length


cdef inline uint32_t graded(uint32_t length) noexcept nogil:
    """1 to 15, finely for short matches."""
    return (1 + min(length, 3 + min(length, 16u) // 2)
            + (length >= 24) + (length >= 40) + (length >= 100))


cdef inline uint32_t tag_of(const Match* match, const uint64_t* recent) noexcept nogil:
    """A hash of the last three bytes, which every match must share."""
    return (<uint32_t>recent[0] & 0xFFFFFF) * 0x9E3779B1u & match.spare_bits


cdef inline uint32_t candidate_of(const Match* match, const uint64_t* recent) noexcept nogil:
    """The pending place, or 0 if its tag rules it out, which saves a wait for its bytes."""
    cdef uint32_t place = match.pending[0] ^ tag_of(match, recent)
    return 0 if place & match.spare_bits else place


cdef inline void prefetch_candidate(const Match* match, const uint8_t* data,
                                    const uint64_t* recent) noexcept nogil:
    prefetch(data + candidate_of(match, recent))


cdef inline void follow_match(Match* match, const uint8_t* data, uint32_t position,
                              const uint64_t* recent) noexcept nogil:
    """Move on to `position`. A match survives a few wrong bytes, as edited copies need."""
    cdef uint32_t length, candidate = candidate_of(match, recent)
    if match.place:
        if match.expected == data[position - 1]:
            match.length += 1
            match.misses -= match.misses > 0 and match.length % 16 == 0
        else:
            match.length, match.misses = 0, match.misses + 1
        match.place = match.place + 1 if match.misses <= MAX_MISSES else 0
    if candidate and (not match.place or match.length < TRUSTED) and candidate + 1 != match.place:
        length = common_length(data, candidate + 1, position)
        if length > 2 and (not match.place or length >= match.length):
            match.place, match.length, match.misses = candidate + 1, length, 0
    match.pending[0] = position - 1 | tag_of(match, recent)
    match.pending = match.places + bucket_of(
        extend_hash(extend_hash(0, recent[0] & match.masks[0]), recent[1] & match.masks[1]),
        match.size)
    prefetch(match.pending)
    match.expected = data[match.place] if match.place else 0
    match.strength = graded(match.length) + 16 * min(match.misses, 3u) if match.place else 0
