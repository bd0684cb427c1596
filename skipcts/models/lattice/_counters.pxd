# Estimators that take all the steps of one context at once, for _offline.pyx.

from libc.stdint cimport uint32_t


cdef class Counter:
    cdef readonly uint32_t length
    # An estimate is own + escape * (from_parent * the parent's + the rest * a base). The base is
    # the root's estimate if `from_parent` is above 0, and otherwise the uniform one.
    cdef double from_parent
    cdef readonly object uniform

    cdef void count(self, const uint32_t* steps, uint32_t size, double* own,
                    double* escape) noexcept nogil
