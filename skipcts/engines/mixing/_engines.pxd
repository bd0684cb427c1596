from libc.stdint cimport uint32_t

from skipcts.engines._engine cimport MAX_KINDS, Engine
from skipcts.engines.mixing._state cimport Kernel, Kind, State
from skipcts.native._journal cimport Journal
from skipcts.native._runtime cimport Arena


cdef struct SavedWord:
    uint32_t* address
    uint32_t value


cdef class MixingEngine(Engine):
    cdef object recipe
    cdef Arena small_arena  # all that it learns, apart from its tables
    cdef const Kernel* kernel
    cdef State state
    cdef Kind kinds[<int>MAX_KINDS]
    cdef double* credits  # for each kind and lane; NULL until `start_accounting`
    # What `restore` goes back to, and the changes to the tables since.
    cdef State* saved_state
    cdef bytes saved_arena
    cdef Journal journal
    cdef SavedWord* saved_words
    cdef Py_ssize_t saved_word_count

    cdef int set_up_kind(self, int number, described, list patterns, list parents) except -1
    cdef void save_words(self) noexcept nogil


cdef class SkipMix(MixingEngine):
    pass
