# A Channel turns predictions into words, or reads them back, or only counts their cost. An engine
# does not know which.

from skipcts.coding._range_coder cimport Coder


cdef class Channel:
    cdef Coder coder
    # Little will pass through, so tables will stay mostly untouched.
    cdef readonly bint brief
    # What a foreign coder raised while the GIL was away.
    cdef object failure
