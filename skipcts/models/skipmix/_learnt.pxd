from libc.stdint cimport uint32_t

from skipcts.models._csrc cimport Learnt, Mixer
from skipcts.models._runtime cimport Arena


cdef enum:
    SELECTOR_VALUES = 256


cdef uint32_t* new_widths(Arena arena) except NULL
cdef Learnt new_learnt(Arena arena, const Mixer* mixer, int lanes, start) except *
