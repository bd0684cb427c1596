# The payload of a message or of a log's piece is bytes, highest first, and not words. It has the
# fewest that lie in the coder's final interval when zeros follow them.

from libc.stdint cimport UINT64_MAX, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from skipcts.coding._range_coder cimport Coder, raise_low, start_decoding


cdef enum:
    TRIMMED = 8  # the most zeros that are left off the end


cdef inline Coder new_coder(uint32_t* words, size_t capacity) noexcept nogil:
    cdef Coder coder
    memset(&coder, 0, sizeof(coder))
    coder.words, coder.capacity, coder.range = words, capacity, UINT64_MAX
    return coder


cdef inline size_t words_for(size_t size) noexcept nogil:
    """How many a decoder needs for a payload of `size` bytes."""
    return (size + TRIMMED + 3) // 4


cdef inline Coder decoder_of(const uint8_t* payload, size_t size, uint32_t* words) noexcept nogil:
    cdef Coder coder = new_coder(words, words_for(size))
    cdef size_t i
    memset(words, 0, 4 * coder.capacity)
    for i in range(size):
        words[i // 4] |= <uint32_t>payload[i] << 24 - i % 4 * 8
    coder.decoding = True
    start_decoding(&coder)
    return coder


cdef inline bytes shortest_payload(Coder* coder):
    cdef uint64_t below = UINT64_MAX
    cdef size_t i
    while 0 - coder.low & below >= coder.range:
        below >>= 8
    raise_low(coder, 0 - coder.low & below)
    spelled = bytearray(4 * coder.position)
    for i in range(4 * coder.position):
        spelled[i] = <uint8_t>(coder.words[i // 4] >> 24 - i % 4 * 8)
    return bytes(spelled + (<object>coder.low).to_bytes(TRIMMED, "big").rstrip(b"\0"))
