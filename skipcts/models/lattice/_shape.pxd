# The skip lattice as a flat array. Its shape depends on D and K alone, so it is built once; the
# data only decides which stored state each node stands for at each step.

from libc.stdint cimport int32_t

from skipcts.native._runtime cimport Arena


cdef struct Node:
    # One skip pattern. Nodes are stored parents first, and a node's children are neighbours: the
    # split, then the skips by length.
    int32_t parent
    int32_t variable  # the context variable that this node adds to its parent's
    int32_t first_child
    int32_t choices   # r(c): the split and the skips; 0 at full depth
    float prior       # beta / alpha of the parent's choice of this node, before any data


cdef class Shape:
    cdef Arena arena
    cdef Node* nodes
    cdef readonly int size
    cdef readonly int depth
