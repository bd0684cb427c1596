# Memory for native models.

from skipcts.native._csrc cimport Pages
from skipcts.native._table cimport Table


cdef class Arena:
    # Owns zeroed, cache-aligned allocations, and frees them all when it goes.
    cdef Pages* allocations
    cdef int count

    cdef void* allocate(self, size_t size, bint dense=*, bint grows=*) except NULL
    cdef Table table(self, size_t size, bint dense) except *
    # All that it holds, which `restore` puts back.
    cdef bytes contents(self)
    cdef int restore(self, bytes contents) except -1
