from skipcts.engines.pages._engine cimport PageEngine


cdef class TreeEngine(PageEngine):
    pass
