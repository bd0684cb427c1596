from libc.stdint cimport uint32_t

from skipcts.engines.mixing._state cimport Learnt, Shape
from skipcts.native._runtime cimport Arena


cdef uint32_t* new_widths(Arena arena) except NULL
cdef Learnt new_learnt(Arena arena, Shape shape, int set_size, start) except *
