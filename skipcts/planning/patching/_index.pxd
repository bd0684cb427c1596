# Finds the places in an old version that have some eight bytes.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from skipcts.native._runtime cimport Arena


cdef enum:
    KEY = 8  # bytes
    WAYS = 16  # entries in a bucket, which is a cache line


cdef class Index:
    cdef Arena arena
    cdef bytes content
    cdef const uint8_t* old
    cdef int64_t size, spacing
    # An entry is 0, or the number of a place from 1, and then 8 bits of its key's hash.
    cdef uint32_t* entries
    cdef uint32_t buckets

    # Write up to WAYS places that have `key`, and return how many.
    cdef int find(self, uint64_t key, int64_t* places) noexcept nogil
