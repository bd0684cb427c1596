# What every native model needs from the machine: memory, and the kernels for this CPU.

from skipcts.models._csrc cimport Kernels, Pages, Table


cdef const Kernels* kernels() except NULL


cdef class Arena:
    # Owns zeroed, cache-aligned allocations, and frees them all when it goes.
    cdef Pages* allocations
    cdef int count

    cdef void* allocate(self, size_t size, bint dense=*) except NULL
    cdef Table table(self, size_t size, bint dense) except *
