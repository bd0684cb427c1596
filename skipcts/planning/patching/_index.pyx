"""The one pass over an old version."""

from skipcts.native._csrc cimport load64, prefetch
from skipcts.native._signals cimport heed_signals
from skipcts.native._table cimport bucket_of, extend_hash


cdef enum:
    CHECK_BITS = 8
    CHECK_MASK = (1 << CHECK_BITS) - 1
    MOST_PLACES = (1 << 32 - CHECK_BITS) - 2
    LEAST_SPACING = 4
    LOAD = 13  # places for each bucket
    MOST_ALIKE = 8  # in a bucket, so that a common key does not drive out the rare ones
    LOOKAHEAD = 16  # places, whose buckets are asked for early


def spacing_for(size):
    """Every so many bytes there is a place. In a large file they are further apart."""
    spacing = LEAST_SPACING
    while size > spacing * MOST_PLACES:
        spacing *= 2
    return spacing


def index_memory(size):
    return (size // spacing_for(size) // LOAD + 1) * WAYS * sizeof(uint32_t)


cdef inline uint32_t* bucket_for(Index index, uint64_t hash) noexcept nogil:
    return index.entries + <size_t>WAYS * bucket_of(hash, index.buckets)


cdef inline void add(Index index, uint64_t key, uint32_t number) noexcept nogil:
    cdef uint64_t hash = extend_hash(0, key)
    cdef uint32_t* bucket = bucket_for(index, hash)
    cdef uint32_t check = hash & CHECK_MASK, used = 0, alike = 0
    cdef int way
    for way in range(WAYS):  # without branches, so that it runs in lanes
        used += 1 if bucket[way] else 0
        alike += 1 if bucket[way] & CHECK_MASK == check else 0
    if check == 0:
        alike -= WAYS - used
    if alike < MOST_ALIKE:
        bucket[used if used < WAYS else number % WAYS] = number << CHECK_BITS | check


cdef class Index:
    def __cinit__(self, bytes content not None):
        self.arena, self.content, self.old, self.size = Arena(), content, content, len(content)
        self.spacing = spacing_for(self.size)
        cdef size_t memory = index_memory(self.size), work = 0
        self.buckets = memory // (WAYS * sizeof(uint32_t))
        self.entries = <uint32_t*>self.arena.allocate(memory, True)
        cdef int64_t count = (self.size - KEY) // self.spacing + 1 if self.size >= KEY else 0, i
        cdef uint64_t key, last = 0
        with nogil:
            for i in range(count):
                if i + LOOKAHEAD < count:
                    key = load64(self.old + (i + LOOKAHEAD) * self.spacing)
                    prefetch(bucket_for(self, extend_hash(0, key)))
                key = load64(self.old + i * self.spacing)
                if key != last or i == 0:
                    add(self, key, i + 1)
                last = key
                heed_signals(&work, 1)

    cdef int find(self, uint64_t key, int64_t* places) noexcept nogil:
        cdef uint64_t hash = extend_hash(0, key)
        cdef const uint32_t* bucket = bucket_for(self, hash)
        cdef int way, count = 0
        for way in range(WAYS):
            if bucket[way] and bucket[way] & CHECK_MASK == hash & CHECK_MASK:
                places[count] = ((bucket[way] >> CHECK_BITS) - 1) * self.spacing
                if load64(self.old + places[count]) == key:
                    count += 1
        return count

    def rare_bytes(self, const uint8_t[::1] new not None, int64_t source):
        """About how many of the bytes start a key that the old version has at `source` alone."""
        if not 0 <= source <= self.size - new.shape[0]:
            raise ValueError("the source lies outside the old version")
        cdef int64_t places[WAYS]
        cdef int64_t at = (self.spacing - source % self.spacing) % self.spacing, count = 0
        cdef uint64_t key
        while at + KEY <= new.shape[0]:
            key = load64(&new[at])
            if key == load64(self.old + source + at) and self.find(key, places) <= 1:
                count += self.spacing
            at += self.spacing
        return count
