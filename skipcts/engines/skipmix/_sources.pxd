from skipcts.engines.skipmix._cells cimport Cells
from skipcts.engines.skipmix._numbers cimport Numbers
from skipcts.native._runtime cimport Arena


cdef Numbers* new_numbers(Arena arena, described, ranks) except NULL
cdef Cells* new_cells(Arena arena, table) except NULL
