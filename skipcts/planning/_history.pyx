"""Finds where a block repeats bytes from before it: earlier blocks, or a dictionary.

Only anchors are looked up. They are the places that a rolling hash of their last 32 bytes selects,
so a copy has the same anchors as its original, wherever it lies.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._runtime cimport Arena
from skipcts.native._table cimport bucket_of, extend_hash


cdef uint64_t GEARS[256]
cdef int byte
for byte in range(256):
    GEARS[byte] = extend_hash(extend_hash(0, byte), 0)


cdef struct Copy:
    uint32_t start
    uint32_t end
    uint32_t distance


cdef class History:
    """The last `window` bytes, a power of two, with an anchor for about every 2 ** `spacing`."""

    cdef Arena arena
    cdef uint8_t* ring
    cdef uint32_t* anchors  # the low bits of their places
    cdef uint32_t buckets
    cdef uint64_t mask, total
    cdef int shift

    def __cinit__(self, size_t window, int spacing):
        if not (0 < window <= 1 << 30 and window & window - 1 == 0 and 0 < spacing < 16):
            raise ValueError("the window or the spacing is out of range")
        self.arena, self.mask, self.shift = Arena(), window - 1, 64 - spacing
        self.buckets = (window >> spacing) + 1
        self.ring = <uint8_t*>self.arena.allocate(window)
        self.anchors = <uint32_t*>self.arena.allocate(self.buckets * sizeof(uint32_t))

    cdef inline uint32_t* anchor(self, uint64_t* hash, uint8_t byte) noexcept nogil:
        """Roll the hash on, and return its entry if this is an anchor. A run is not."""
        cdef uint64_t before = hash[0]
        hash[0] = (before << 2) + GEARS[byte]
        if hash[0] >> self.shift or hash[0] == before:
            return NULL
        return self.anchors + bucket_of(extend_hash(0, hash[0]), self.buckets)

    def add(self, const uint8_t[::1] data not None):
        cdef uint64_t hash = 0, total = self.total
        cdef uint32_t* entry
        cdef Py_ssize_t at
        with nogil:
            for at in range(data.shape[0]):
                self.ring[total + at & self.mask] = data[at]
                entry = self.anchor(&hash, data[at])
                if entry:
                    entry[0] = total + at
        self.total += data.shape[0]

    cdef Copy extent(self, const uint8_t* data, uint32_t size, uint32_t at,
                     uint64_t distance) noexcept nogil:
        """How far the bytes around `at` equal those `distance` back, within the history."""
        cdef uint64_t reach = min(self.total, self.mask + 1), source = self.total - distance
        cdef uint32_t start = at, end = at
        if at < distance <= at + reach:
            while end < min(size, distance) and data[end] == self.ring[source + end & self.mask]:
                end += 1
            while (end > at and start and distance < start + reach
                   and data[start - 1] == self.ring[source + start - 1 & self.mask]):
                start -= 1
        return Copy(start, end, distance)

    def find(self, const uint8_t[::1] block not None, uint32_t shortest):
        """Repeats of `shortest` bytes or more, in order, as (start, end, distance)."""
        cdef Arena arena = Arena()
        cdef uint32_t size = block.shape[0], at, count = 0, covered = 0
        cdef Copy* found = <Copy*>arena.allocate(sizeof(Copy) * (size // shortest + 2))
        cdef uint64_t hash = 0
        cdef uint32_t* entry
        cdef Copy copy, again
        with nogil:
            for at in range(size):
                entry = self.anchor(&hash, block[at])
                if not entry or at < covered:
                    continue
                copy = self.extent(&block[0], size, at, at + <uint32_t>(self.total - entry[0]))
                if count:  # after an edit the source often goes on where it was
                    again = self.extent(&block[0], size, at, found[count - 1].distance)
                    copy = again if again.end >= copy.end else copy
                if copy.end - copy.start < shortest:
                    continue
                # A long repeat may first have been taken for short ones from other places.
                while count and copy.start < found[count - 1].start + shortest:
                    count -= 1
                if count:
                    found[count - 1].end = min(found[count - 1].end, copy.start)
                found[count], count, covered = copy, count + 1, copy.end
        return [(found[at].start, found[at].end, found[at].distance) for at in range(count)]
