from skipcts.engines._recursion cimport Branches


cdef int set_up_branches(Branches* branches, parents, tuning) except -1
