"""How format 1 spells the segments of skipmix."""

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder, code_uniform
from skipcts.engines._segments cimport COPY, Segment, Walk


cdef enum:
    TYPE_BITS = 4


cdef uint32_t code_number(Coder* coder, uint32_t value) noexcept nogil:
    """A positive number: its length in bits, then those below the top one."""
    cdef uint32_t bits = 0, low = 0, high = 0
    while bits < 31 and value >> bits > 1:
        bits += 1
    bits = code_uniform(coder, bits, 5)
    if bits:
        low = code_uniform(coder, value & (1u << min(bits, 16u)) - 1, min(bits, 16u))
    if bits > 16:
        high = code_uniform(coder, value >> 16 & (1u << bits - 16) - 1, bits - 16)
    return 1u << bits | high << 16 | low


cdef class Format1Walk(Walk):
    cdef bint transfer(self, Coder* coder, Segment* segment) noexcept nogil:
        cdef uint32_t position = self.engine.position, left = self.engine.size - position
        cdef uint32_t length = segment.end - position
        segment.type = code_uniform(coder, segment.type, TYPE_BITS)
        length = left if code_uniform(coder, length == left, 1) else code_number(coder, length)
        segment.end = position + length
        if segment.type == COPY:
            segment.distance = code_number(coder, segment.distance)
        return length <= left and segment.type <= COPY
