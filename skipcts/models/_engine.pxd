# The two halves of coding a block. An Engine predicts, and a Channel turns its predictions into
# words or back. Neither knows what kind the other is, nor does an engine's loop care which way
# the data flows.

from libc.stdint cimport uint8_t

from skipcts.models._csrc cimport Coder
from skipcts.models._runtime cimport Arena


cdef class Channel:
    cdef Coder coder
    # Little will pass through, so tables will stay mostly untouched.
    cdef bint brief
    # What a foreign coder raised while the GIL was away.
    cdef object failure


cdef class Engine:
    cdef Arena arena
    cdef Channel channel
    cdef Py_buffer view
    # The block. A decoder fills it in as it goes.
    cdef uint8_t* data
    cdef readonly Py_ssize_t size
    cdef readonly Py_ssize_t position

    # Codes from `position` to `stop`, or until the coder is exhausted.
    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil
    # Codes one byte, given its value if encoding. The default `run` calls it.
    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil
