# Declarations of csrc/, apart from the lane operations.

from libc.stdint cimport uint8_t, uint64_t


cdef extern from "compiler.h" nogil:
    # Asks for a cache line; the second asks the next level, which can wait for many more at once.
    void prefetch "sct_prefetch" (const void* address)
    void prefetch_far "sct_prefetch_far" (const void* address)
    # Eight bytes at any alignment, as a little-endian number.
    uint64_t load64 "sct_load64" (const uint8_t* bytes)
    uint64_t load64_swapped "sct_load64_swapped" (const uint8_t* bytes)
    # Of a value that is not 0.
    int leading_zeros "sct_leading_zeros" (uint64_t value)
    # Tells the compiler that a condition is seldom true.
    bint rarely "SCT_RARELY" (bint condition)
    # Stops the compiler from turning the enclosing branch into arithmetic.
    void keep_branch "SCT_KEEP_BRANCH" ()


cdef extern from "cpu.h" nogil:
    bint has_avx2 "sct_has_avx2" ()


cdef extern from "pages.h" nogil:
    ctypedef struct Pages "sct_pages":
        void* data
        size_t size

    Pages pages_allocate "sct_pages_allocate" (size_t bytes, bint dense)
    void pages_free "sct_pages_free" (Pages pages)
