# Lets Ctrl-C and other signals stop a long native loop.

from cpython.exc cimport PyErr_CheckSignals


cdef enum:
    PATIENCE = 1 << 19  # steps between checks, where a step may be one wait for memory


cdef inline int heed_signals(size_t* done, size_t steps) except -1 nogil:
    """Add `steps` to the work that is `done`. Now and then, run the handlers, which may raise."""
    done[0] += steps
    if done[0] >= PATIENCE:
        done[0] = 0
        with gil:
            PyErr_CheckSignals()
    return 0
