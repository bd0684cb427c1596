"""Memory, and the choice of kernels."""

import os

from cpython.mem cimport PyMem_Free, PyMem_Realloc

from skipcts.models._csrc cimport (Line, best_kernels, pages_allocate,
                                   pages_free, portable_kernels)

from skipcts.units import format_size


cdef const Kernels* kernels() except NULL:
    cdef const Kernels* best = best_kernels()
    wanted = os.environ.get("SKIPCTS_KERNEL")
    if wanted == "portable":
        return &portable_kernels
    if wanted and wanted != best.name.decode():
        raise ValueError(
            f"SKIPCTS_KERNEL is {wanted!r}, which this CPU lacks; unset it or use 'portable'")
    return best


def kernel_name():
    """The name of the kernels that new models will use."""
    return kernels().name.decode()


cdef class Arena:
    cdef void* allocate(self, size_t size, bint dense=False) except NULL:
        cdef void* grown = PyMem_Realloc(self.allocations, (self.count + 1) * sizeof(Pages))
        if grown == NULL:
            raise MemoryError()
        self.allocations = <Pages*>grown
        cdef Pages pages = pages_allocate(size, dense)
        if pages.data == NULL:
            raise MemoryError(f"cannot allocate {format_size(size)} for the model")
        self.allocations[self.count] = pages
        self.count += 1
        return pages.data

    cdef Table table(self, size_t size, bint dense) except *:
        cdef Table table
        table.buckets = max(size // (2 * sizeof(Line)), 1u)
        table.lines = <Line*>self.allocate(table.buckets * 2 * sizeof(Line), dense)
        return table

    def __dealloc__(self):
        cdef int i
        for i in range(self.count):
            pages_free(self.allocations[i])
        PyMem_Free(self.allocations)
