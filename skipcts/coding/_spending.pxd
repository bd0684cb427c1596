# Only analysis needs this, and no prediction depends on it.

from libc.math cimport log2

from skipcts.coding._range_coder cimport Coder


cdef inline double bits_read(const Coder* decoder) noexcept nogil:
    """What the values that it has decoded have cost."""
    return 32.0 * decoder.position - log2(<double>decoder.range)
