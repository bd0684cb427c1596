from skipcts.engines.mixing._tree_state cimport Tree
from skipcts.native._runtime cimport Arena


cdef Tree* new_tree(Arena arena, parents, bint switching, tuning) except NULL
