# A model's state as a sequence of 32-bit words. Reading checks each against its range.

from libc.stdint cimport uint32_t, uint64_t


cdef class Writer:
    cdef bytearray buffer
    cdef Py_ssize_t used
    cdef size_t done  # since signals were checked

    cdef int put(self, uint32_t word) except -1
    cdef int put_long(self, uint64_t value) except -1
    cdef int put_real(self, double value) except -1


cdef class Reader:
    cdef bytes buffer
    cdef Py_ssize_t position
    cdef size_t done  # since signals were checked

    cdef long long take(self, uint32_t low, uint32_t high) except -1
    cdef uint64_t take_long(self) except? 0
    cdef double take_real(self, double low, double high) except? -1


cdef int require(bint condition) except -1
