# The native side of format/segments.py, which explains the types.

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder
from skipcts.engines._engine cimport MAX_KINDS, Engine


cdef enum:
    RAW = MAX_KINDS
    COPY
    FAR_COPY
    DICTIONARY_COPY


cdef struct Segment:
    uint32_t type
    uint32_t end
    uint32_t distance  # back to the source of a copy


cdef class Walk:
    cdef readonly Engine engine
    cdef readonly Py_ssize_t start  # of the block. The bytes before it prime the engine
    cdef Segment* segments  # an encoder's are all there from the start; a decoder's, once begun
    cdef Py_ssize_t count   # that have begun
    cdef Py_ssize_t capacity
    cdef Segment current
    cdef bint invalid
    cdef readonly Py_ssize_t verified  # the position up to which the checks have passed
    cdef Py_ssize_t unchecked  # bytes that have been coded since, not counting copies
    cdef bint damaged

    # Codes the segment that starts at the engine's position. False means an impossible one.
    cdef bint transfer(self, Coder* coder, Segment* segment) noexcept nogil
    cdef bint begin_segment(self, Coder* coder) noexcept nogil
    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil
    cdef void code_stretch(self, Coder* coder, Py_ssize_t end) noexcept nogil
    cdef void check(self, Coder* coder) noexcept nogil
    cdef void pass_through(self, Coder* coder, Py_ssize_t end) noexcept nogil


# Codes the `bits` bits below the top one of `value`, and returns the whole.
cdef uint32_t code_lower_bits(Coder* coder, uint32_t value, uint32_t bits) noexcept nogil
