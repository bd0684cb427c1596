from libc.stdint cimport uint32_t

from skipcts.contexts._cells cimport Cells
from skipcts.contexts._match cimport Match
from skipcts.contexts._numbers cimport Numbers
from skipcts.contexts._patterns cimport Pattern
from skipcts.contexts._variables cimport Variables
from skipcts.native._runtime cimport Arena


cdef int set_up_variables(Variables* variables, Arena arena) except -1
cdef int set_up_match(Match* match, Arena arena, int length, size_t memory, size_t data_size,
                      bint dense) except -1
cdef int set_up_pattern(Pattern* pattern, terms) except -1
cdef uint32_t variables_of(kind) except? 0
cdef Numbers* new_numbers(Arena arena, described, ranks) except NULL
cdef Cells* new_cells(Arena arena, columns) except NULL
