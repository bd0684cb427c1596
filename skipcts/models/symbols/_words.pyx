"""Writes and reads the words of a saved model."""

from cpython.bytearray cimport PyByteArray_Resize
from libc.string cimport memcpy

from skipcts.native._signals cimport heed_signals

from skipcts.errors import SkipCTSError


cdef int require(bint condition) except -1:
    if not condition:
        raise SkipCTSError("the saved model is damaged: its state is not one that a model can have")
    return 0


cdef class Writer:
    def __cinit__(self):
        self.buffer = bytearray()

    cdef int put(self, uint32_t word) except -1:
        if self.used == len(self.buffer):
            PyByteArray_Resize(self.buffer, 2 * self.used + 1024)
        memcpy(<char*>self.buffer + self.used, &word, 4)
        self.used += 4
        return heed_signals(&self.done, 1)

    cdef int put_long(self, uint64_t value) except -1:
        self.put(<uint32_t>value)
        return self.put(value >> 32)

    cdef int put_real(self, double value) except -1:
        return self.put_long((<uint64_t*>&value)[0])


cdef class Reader:
    def __cinit__(self, bytes buffer not None):
        self.buffer = buffer

    cdef long long take(self, uint32_t low, uint32_t high) except -1:
        cdef uint32_t word
        require(self.position + 4 <= len(self.buffer))
        memcpy(&word, <char*>self.buffer + self.position, 4)
        self.position += 4
        heed_signals(&self.done, 1)
        require(low <= word <= high)
        return word

    cdef uint64_t take_long(self) except? 0:
        cdef uint64_t low = self.take(0, 0xFFFFFFFFu)
        return <uint64_t>self.take(0, 0xFFFFFFFFu) << 32 | low

    cdef double take_real(self, double low, double high) except? -1:
        cdef uint64_t bits = self.take_long()
        cdef double value = (<double*>&bits)[0]
        require(low <= value <= high)
        return value
