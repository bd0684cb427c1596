# skipmix on one byte at a time.
#
# Lanes are the matches and then the patterns. A pattern's context selects a table line, which
# has a slot for each of the 15 decisions in four levels of the byte code.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.models._csrc cimport (MAX_LANES, MAX_MATCHES, Decision, Kernels,
                                   Learnt, Mixer, MixerKernels, Step, Tuning)
from skipcts.models._engine cimport Engine
from skipcts.models.skipmix._match cimport Match
from skipcts.models.skipmix._variables cimport Variables


cdef enum:
    MAX_KINDS = 8
    TERMS = 3


cdef struct Pattern:
    uint64_t seed
    uint64_t masks[TERMS]
    uint8_t variables[TERMS]
    int terms


cdef struct Kind:
    # One kind of data: its code and its patterns, and what has been learnt of it.
    const Decision* decisions
    Pattern* patterns
    int pattern_count
    uint32_t wanted
    uint32_t stride
    uint32_t far
    Tuning tuning
    Learnt learnt


cdef class Model(Engine):
    cdef object plan
    cdef const Kernels* kernels
    cdef MixerKernels shaped
    cdef Mixer mixer
    cdef Variables variables
    cdef Match matches[<int>MAX_MATCHES]
    cdef int match_count
    cdef Kind kinds[MAX_KINDS]
    cdef int kind_count
    cdef Kind* kind
    cdef uint64_t contexts[<int>MAX_LANES]  # each pattern's hash, for the byte being coded
    cdef uint64_t upcoming[<int>MAX_LANES]  # and for the next one
    cdef Py_ssize_t followed  # the position that the variables stand at
    cdef bint observed

    cdef int set_up_kind(self, Kind* kind, int number, described) except -1
    # Starts on a kind at `position`, after bytes that did not pass through the model.
    cdef void resume(self, int number) noexcept nogil
    # If `observed`, this is told of each decision before it is learnt.
    cdef void observe(self, const Step* step) noexcept nogil
