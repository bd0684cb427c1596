"""Memory, and what the CPU can do."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.string cimport memcpy

from skipcts.native._csrc cimport has_avx2, pages_allocate, pages_free
from skipcts.native._table cimport Line

from skipcts.units import format_size


cdef enum:
    HUGE_PAGE = 2 << 20
    LARGE_TABLE = 96 << 20


def cpu_has_avx2():
    return has_avx2()


cdef int touch_pages(volatile char* data, size_t size) except -1:
    """The system clears a page when it is first used. A model's first bytes use all the pages of a
    dense table, so signals would have to wait for all that clearing."""
    cdef size_t at
    for at in range(0, size, HUGE_PAGE):
        with nogil:
            data[at] = 0
        PyErr_CheckSignals()
    return 0


cdef class Arena:
    cdef void* allocate(self, size_t size, bint dense=False, bint grows=False) except NULL:
        """What `grows` is used from its start on, so its later pages may never be needed."""
        cdef void* grown = PyMem_Realloc(self.allocations, (self.count + 1) * sizeof(Pages))
        if grown == NULL:
            raise MemoryError()
        self.allocations = <Pages*>grown
        cdef Pages pages = pages_allocate(size, dense)
        if pages.data == NULL:
            raise MemoryError(f"cannot allocate {format_size(size)} for the model")
        self.allocations[self.count] = pages
        self.count += 1
        if dense and not grows and size >= LARGE_TABLE:
            touch_pages(<char*>pages.data, size)
        return pages.data

    cdef Table table(self, size_t size, bint dense) except *:
        cdef Table table
        table.buckets = max(size // (2 * sizeof(Line)), 1u)
        table.lines = <Line*>self.allocate(table.buckets * 2 * sizeof(Line), dense)
        return table

    cdef bytes contents(self):
        return b"".join([(<char*>self.allocations[i].data)[:self.allocations[i].size]
                         for i in range(self.count)])

    cdef int restore(self, bytes contents) except -1:
        cdef const char* source = contents
        cdef int i
        for i in range(self.count):
            memcpy(self.allocations[i].data, source, self.allocations[i].size)
            source += self.allocations[i].size
        return 0

    def __dealloc__(self):
        cdef int i
        for i in range(self.count):
            pages_free(self.allocations[i])
        PyMem_Free(self.allocations)
