# An order-preserving prefix code for bytes: the binary decisions that spell each byte.

from skipcts.models._csrc cimport Decision


cdef enum:
    MAX_DECISIONS = 32  # no byte takes more


cdef class ByteCode:
    cdef Decision decisions[255]  # in preorder, so coding starts at 0
    cdef int count
    cdef list symbols
    cdef dict splits
