"""Quick looks at bytes that may be an array of numbers."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from skipcts.native._csrc cimport leading_zeros
from skipcts.native._table cimport bucket_of


cdef enum:
    PROBES = 256


cdef inline uint64_t sample_at(const uint8_t* at, int width) noexcept nogil:
    """A little-endian number, moved to the top of 64 bits, so that differences wrap."""
    cdef uint64_t value = 0
    cdef int i
    for i in range(width):
        value = value >> 8 | <uint64_t>at[i] << 56
    return value


def roughness(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, int width, lags):
    """For each lag, the mean bits in the difference between samples that far apart."""
    cdef Py_ssize_t lag, reach = max(lags), count = (end - start) // max(width, 1) - reach
    cdef Py_ssize_t places[PROBES]
    cdef uint64_t values[PROBES]
    cdef uint64_t size
    cdef int64_t total, step
    cdef int i
    if not (0 <= start < end <= data.shape[0] and 0 < width <= 8 and count > 0 and min(lags) > 0):
        raise ValueError("the range is too short, or outside the data")
    for i in range(PROBES):
        places[i] = start + width * (reach + bucket_of(i * 0x9E3779B97F4A7C15ULL, count))
        values[i] = sample_at(&data[places[i]], width)
    found = []
    for lag in lags:
        total = 0
        for i in range(PROBES):
            step = values[i] - sample_at(&data[places[i] - lag * width], width)
            size = (0 - <uint64_t>step if step < 0 else <uint64_t>step) >> 64 - 8 * width
            total += 64 - leading_zeros(size) if size else 0
        found.append(total / <double><int>PROBES)
    return found
