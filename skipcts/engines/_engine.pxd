# An Engine predicts the bytes of a block, and a Channel turns its predictions into words or back.
# An engine's loop does not care which way the data flows.

from libc.stdint cimport uint8_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder
from skipcts.native._runtime cimport Arena


cdef enum:
    MAX_KINDS = 28  # as in format/limits.py


cdef class Engine:
    cdef Arena arena
    cdef Channel channel
    cdef Py_buffer view
    # The block. A decoder fills it in as it goes.
    cdef uint8_t* data
    cdef readonly Py_ssize_t size
    cdef readonly Py_ssize_t position
    cdef int kind_count
    # An engine that `has_checks` gets one in its payload now and then. It may also pass the `stop`
    # that it is given, and go on to `limit`, which does not depend on how the work is sliced.
    cdef public bint has_checks
    cdef Py_ssize_t limit
    # In a log, each call of `run` takes up exactly where the last left off.
    cdef bint goes_on

    # Starts on a kind of data at `position`, after bytes that may have bypassed the model.
    cdef void resume(self, int kind) noexcept nogil
    # Codes from `position` to `stop`, or until the coder is exhausted.
    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil
    # Codes one byte, given its value if encoding. The default `run` calls it.
    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil
    # Learns from `position` to `stop`, and codes nothing.
    cdef void learn(self, Py_ssize_t stop) noexcept nogil

    # An engine that can code a dictionary's messages has these two. After `save`, it may code up to
    # `longest` bytes of its current kind, and `restore` undoes all that those have taught it.
    cdef int save(self, Py_ssize_t longest) except -1
    cdef int restore(self) except -1
