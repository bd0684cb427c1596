"""How format 1 spells the segments of skipmix."""

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder, code_uniform
from skipcts.engines._walk cimport COPY, RAW, Segment, Walk, code_lower_bits


cdef enum:
    TYPE_BITS = 4
    LENGTH_BITS = 5
    KINDS = 8  # the next two types are raw and copy


cdef uint32_t code_number(Coder* coder, uint32_t value) noexcept nogil:
    """A positive number: its length in bits, then those below the top one."""
    cdef uint32_t bits = 0
    while bits < 31 and value >> bits > 1:
        bits += 1
    return code_lower_bits(coder, value, code_uniform(coder, bits, LENGTH_BITS))


cdef class Format1Walk(Walk):
    cdef bint transfer(self, Coder* coder, Segment* segment) noexcept nogil:
        cdef uint32_t position = self.engine.position, left = self.engine.size - position
        cdef uint32_t length = segment.end - position
        cdef uint32_t type = code_uniform(coder, 0, TYPE_BITS)
        segment.type = type if type < KINDS else type - KINDS + RAW
        length = left if code_uniform(coder, length == left, 1) else code_number(coder, length)
        segment.end = position + length
        if segment.type == COPY:
            segment.distance = code_number(coder, segment.distance)
        return length <= left and segment.type <= COPY
