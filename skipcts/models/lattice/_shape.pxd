# The skip lattice as a flat array. Its shape depends on D and K alone, so it is built once; the
# data only decides which stored state each node stands for at each step.

from skipcts.models._csrc cimport Node
from skipcts.models._runtime cimport Arena


cdef class Shape:
    cdef Arena arena
    cdef Node* nodes  # see csrc/lattice.h
    cdef readonly int size
    cdef readonly int depth
