"""Finds where a block repeats bytes from before it: earlier blocks, or a dictionary.

Only anchors are looked up. They are the places that a rolling hash of their last 32 bytes selects,
so a copy has the same anchors as its original, wherever it lies.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.native._table cimport bucket_of, extend_hash
from skipcts.planning.survey._found cimport Copy, longest_of

from skipcts.planning import spans


cdef uint64_t GEARS[256]
cdef int byte
for byte in range(256):
    GEARS[byte] = extend_hash(extend_hash(0, byte), 0)


cdef enum:
    # A search compares at most this many bytes for each that it has passed, and this many more. It
    # ignores anchors while it is over that budget, so its time is linear whatever the data.
    EFFORT = 16
    SPARE_EFFORT = 1 << 16


cdef struct Search:
    const uint8_t* data
    uint32_t size
    uint64_t compared  # bytes so far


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
        cdef size_t steps = 0
        with nogil:
            for at in range(data.shape[0]):
                self.ring[total + at & self.mask] = data[at]
                entry = self.anchor(&hash, data[at])
                if entry:
                    entry[0] = total + at
                heed_signals(&steps, 1)
        self.total += data.shape[0]

    cdef inline uint8_t source(self, uint32_t at, uint64_t distance) noexcept nogil:
        """The byte that lies `distance` before the place `at` of the next block."""
        return self.ring[self.total - distance + at & self.mask]

    cdef inline bint reaches(self, uint32_t at, uint64_t distance) noexcept nogil:
        """Whether that byte is in the history."""
        return at < distance <= at + min(self.total, self.mask + 1)

    cdef Copy forwards(self, Search* search, uint32_t at, uint64_t distance) noexcept nogil:
        """The bytes from `at` on that equal those `distance` back."""
        cdef uint32_t end = at, limit = min(search.size, distance)
        if self.reaches(at, distance):
            while end < limit and search.data[end] == self.source(end, distance):
                end += 1
        search.compared += end - at
        return Copy(at, end, distance)

    cdef Copy backwards(self, Search* search, Copy copy) noexcept nogil:
        """The same copy, started as early as it can be."""
        cdef uint32_t start = copy.start
        while (start and self.reaches(start - 1, copy.distance)
               and search.data[start - 1] == self.source(start - 1, copy.distance)):
            start -= 1
        search.compared += copy.start - start
        return Copy(start, copy.end, copy.distance)

    cdef Copy longest_after(self, Search* search, Copy copy, Copy last) noexcept nogil:
        """`copy`, or a longer one from the same place, which the `last` copy suggests."""
        # After an edit the source often goes on where it was.
        cdef Copy other = self.forwards(search, copy.start, last.distance)
        if other.end >= copy.end:
            return other
        if copy.distance < last.distance:
            return copy
        # A periodic source has its anchors in its last period, after which it soon ends. The step
        # from the last distance is then whole periods, and further back there is more to copy.
        cdef uint64_t step = copy.distance - last.distance
        while True:
            other = self.forwards(search, copy.start, copy.distance + step)
            if other.end <= copy.end:
                return copy
            copy, step = other, 2 * step

    def find(self, const uint8_t[::1] block not None, uint32_t shortest, uint32_t most):
        """Up to `most` repeats of `shortest` bytes or more, in order."""
        cdef Arena arena = Arena()
        cdef uint32_t size = block.shape[0], at, count = 0, covered = 0
        cdef Copy* found = <Copy*>arena.allocate(sizeof(Copy) * (size // shortest + 2))
        cdef Search search = Search(NULL, size, 0)
        cdef uint64_t hash = 0
        cdef size_t steps = 0
        cdef uint32_t* entry
        cdef Copy copy
        if size:
            search.data = &block[0]
        with nogil:
            for at in range(size):
                heed_signals(&steps, 1)
                entry = self.anchor(&hash, block[at])
                if (not entry or at < covered
                        or search.compared > <uint64_t>at * EFFORT + SPARE_EFFORT):
                    continue
                copy = self.forwards(&search, at, at + <uint32_t>(self.total - entry[0]))
                if count:
                    copy = self.longest_after(&search, copy, found[count - 1])
                if copy.end > at:
                    copy = self.backwards(&search, copy)
                if copy.end - copy.start < shortest:
                    continue
                # A long repeat may first have been taken for short ones from other places.
                while count and copy.start < found[count - 1].start + shortest:
                    count -= 1
                if count:
                    found[count - 1].end = min(found[count - 1].end, copy.start)
                found[count], count, covered = copy, count + 1, copy.end
        return longest_of(found, count, shortest, most, spans.Copy)
