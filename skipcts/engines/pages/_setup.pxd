from skipcts.engines.pages._state cimport Kind, State, Vector
from skipcts.native._runtime cimport Arena


cdef int set_up_constants(State* state) except -1
cdef int set_up_kind(Kind* kind, Arena arena, int number, described, tuning) except -1
cdef void fill(Vector* vector, int value) noexcept
