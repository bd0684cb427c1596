# An order-preserving prefix code for bytes: the binary decisions that spell each byte.

from libc.stdint cimport uint8_t, uint16_t


cdef enum:
    MAX_DECISIONS = 32  # no byte takes more
    LEAF = 256          # a branch at or above this is the byte `branch - LEAF`


cdef struct Decision:
    uint8_t threshold   # the bit is 1 for bytes from here up
    uint16_t branch[2]  # the next decision or the leaf, for each bit


cdef class ByteCode:
    cdef Decision decisions[255]  # in preorder, so coding starts at 0
    cdef uint8_t ranks[256]       # each byte's place in the alphabet, which thresholds are of
    cdef bytes alphabet
    cdef int count
    cdef list symbols
    cdef dict splits
