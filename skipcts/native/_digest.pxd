# The hash by which a payload's own checks vouch for some bytes.

from libc.stdint cimport uint8_t, uint64_t

from skipcts.native._csrc cimport load64
from skipcts.native._table cimport extend_hash


cdef inline uint64_t digest(uint64_t hash, const uint8_t* data, size_t size) noexcept nogil:
    """Extend `hash` by each eight bytes, and then by each that is left."""
    cdef size_t at = 0
    while at + 8 <= size:
        hash, at = extend_hash(hash, load64(data + at)), at + 8
    while at < size:
        hash, at = extend_hash(hash, data[at]), at + 1
    return hash
