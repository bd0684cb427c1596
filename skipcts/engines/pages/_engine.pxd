from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder
from skipcts.engines._engine cimport MAX_KINDS, Engine
from skipcts.engines.pages._state cimport MAX_CONTEXTS, Kernel, Kind, State, Step


cdef enum:
    # What has a share of a prediction, after the contexts.
    MATCH = MAX_CONTEXTS
    CURVE
    SOURCES


cdef class PageEngine(Engine):
    cdef object recipe
    cdef const Kernel* kernel
    cdef State* state
    cdef Kind kinds[<int>MAX_KINDS]
    cdef Py_ssize_t shown  # how much of the block has been copied to `state.seen`
    cdef float* bits       # of each byte; NULL until `start_accounting`
    cdef double* credits   # for each kind and source

    cdef int share_out(self, size_t memory, bint dense) except -1
    cdef void code_stretch(self, Coder* coder, Py_ssize_t end) noexcept nogil
    cdef void account(self, uint32_t position, double chance, const Step* step) noexcept nogil
    cdef void credit(self, const Step* step) noexcept nogil
