from skipcts.engines._engine cimport MAX_KINDS, Engine
from skipcts.engines.kernels._kernel cimport Kernel
from skipcts.engines.skipmix._state cimport Kind, State
from skipcts.native._runtime cimport Arena


cdef class Model(Engine):
    cdef object plan
    cdef Arena small_arena  # all that it learns, apart from its tables
    cdef const Kernel* kernel
    cdef State state
    cdef Kind kinds[<int>MAX_KINDS]
    cdef double* credits  # for `patterns`; NULL until it is called

    cdef int set_up_kind(self, int number, described) except -1
