"""Quick looks at a block, from which the encoder makes its plan. A decoder needs none of them."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcmp, memset

from skipcts.native._csrc cimport load64
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.native._table cimport bucket_of, extend_hash
from skipcts.planning.survey._found cimport Copy, longest_of

from skipcts.planning import spans


cdef enum:
    LAGS = 4096         # the widest record
    # One place in 2 to this power is an anchor, or fewer if only long repeats are sought.
    ANCHOR_BITS = 5
    SPARSE_ANCHOR_BITS = 8
    LONG_REPEAT = 4096
    ECHO_LENGTH = 16


cdef int check_range(const uint8_t[::1] data, Py_ssize_t start, Py_ssize_t end) except -1:
    if not 0 <= start < end <= data.shape[0]:
        raise ValueError("the range is empty or outside the data")
    return 0


def histogram(const uint8_t[::1] data):
    """How often each byte value occurs."""
    cdef int64_t counts[4][256]  # four bytes in a row do not wait for one counter
    cdef Py_ssize_t i, size = data.shape[0]
    cdef int k
    memset(counts, 0, sizeof(counts))
    with nogil:
        for i in range(size // 4):
            for k in range(4):
                counts[k][data[4 * i + k]] += 1
        for i in range(size - size % 4, size):
            counts[0][data[i]] += 1
    return [counts[0][i] + counts[1][i] + counts[2][i] + counts[3][i] for i in range(256)]


def find_repeats(const uint8_t[::1] block not None, uint32_t shortest, uint32_t most,
                 uint32_t chunk):
    """Up to `most` repeats of `shortest` bytes or more, and for each chunk the bytes that it shares
    with other places in shorter ones.

    Only anchors are looked up: places that their own next eight bytes select, so that a copy has
    the same anchors as its original.
    """
    cdef Arena arena = Arena()
    cdef int bits = SPARSE_ANCHOR_BITS if shortest > LONG_REPEAT else ANCHOR_BITS
    cdef uint32_t size = block.shape[0], buckets = (size >> bits - 1) + 1
    cdef uint32_t* places = <uint32_t*>arena.allocate(4 * buckets, True)
    cdef uint32_t* echoes = <uint32_t*>arena.allocate(4 * (size // chunk + 1))
    cdef Copy* found = <Copy*>arena.allocate(sizeof(Copy) * (size // shortest + 1))
    cdef const uint8_t* data = &block[0] if size else NULL
    cdef uint32_t* place
    cdef uint32_t at = 0, deadline = 0, done = 0, count = 0, start, end, distance, i
    cdef uint64_t mixed
    cdef size_t steps = 0
    with nogil:
        while at + 8 <= size:
            mixed = load64(data + at) * 0x9E3779B97F4A7C15ULL
            if mixed >> 64 - bits and at < deadline:  # a short period may have no anchor of its own
                at += 1
                continue
            heed_signals(&steps, 1)
            place = places + bucket_of(mixed << bits, buckets)
            distance, place[0] = at - place[0], at
            start, end, deadline = at, at, at + (4 << bits)
            while distance and end < size and data[end] == data[end - distance]:
                end += 1
            while (end > at and start > max(done, distance) and at - start < shortest
                   and data[start - 1] == data[start - 1 - distance]):
                start -= 1
            if end - start >= shortest:
                found[count] = Copy(start, end, distance)
                count, done = count + 1, end
            elif end - start >= ECHO_LENGTH:
                echoes[at // chunk] += end - start
                echoes[(at - distance) // chunk] += end - start
            at = max(at + 1, end - min(end, 8u)) if done < end else max(at + 1, end)
    return (longest_of(found, count, shortest, most, spans.Copy),
            [echoes[i] for i in range(size // chunk + 1)])


def pair_excess(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end):
    """How much more often pairs of bytes recur than they would by chance: near 1 for noise."""
    cdef uint8_t counts[65536]
    cdef uint8_t* count
    cdef int64_t collisions = 0, pairs = end - start - 1
    cdef Py_ssize_t at
    check_range(data, start, end)
    with nogil:
        memset(counts, 0, sizeof(counts))
        for at in range(start + 1, end):
            count = counts + (data[at - 1] << 8 | data[at])
            collisions += count[0]
            count[0] += count[0] < 255
    return (collisions + 1) / (pairs * (pairs - 1) / 131072.0 + 1)


def find_mark(const uint8_t[::1] data not None, bytes mark not None, Py_ssize_t start):
    """As `data.find(mark, start)`, which is several times slower when the first byte is rare."""
    cdef const uint8_t* wanted = mark
    cdef const uint8_t* found
    cdef Py_ssize_t size = len(mark), last = data.shape[0] - size
    while 0 <= start <= last and size:
        found = <const uint8_t*>memchr(&data[start], wanted[0], last - start + 1)
        if found == NULL:
            break
        start = found - &data[0]
        if found[size - 1] == wanted[size - 1] and memcmp(found, wanted, size) == 0:
            return start
        start += 1
    return -1


def count_pairs(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end,
                const uint8_t[::1] pairs not None):
    """How often each of some different pairs of bytes occurs in a range."""
    cdef uint8_t numbers[65536]  # of each pair, from 1
    cdef uint32_t counts[256]
    cdef Py_ssize_t at, count = min(pairs.shape[0] // 2, 255)
    check_range(data, start, end)
    memset(numbers, 0, sizeof(numbers))
    memset(counts, 0, sizeof(counts))
    for at in range(count):
        numbers[pairs[2 * at] << 8 | pairs[2 * at + 1]] = at + 1
    for at in range(start + 1, end):
        if numbers[data[at - 1] << 8 | data[at]]:
            counts[numbers[data[at - 1] << 8 | data[at]]] += 1
    return [counts[at + 1] for at in range(count)]


cdef class Lags:
    """For each distance back, how often a byte that differs from its predecessor is found there."""

    cdef uint32_t votes[LAGS]  # the longest distance first
    cdef uint32_t samples
    cdef uint32_t reach        # distances up to this have had a fair share of the samples

    def sample(self, const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, int count):
        """Look at about `count` bytes of a range."""
        cdef uint8_t recent[LAGS]  # narrow counters let the compiler use wide vectors
        cdef const uint8_t* past
        cdef uint64_t scatter = 0
        cdef Py_ssize_t at, first, lag, taken = 0
        cdef uint8_t byte
        cdef Py_ssize_t _
        check_range(data, start, end)
        cdef Py_ssize_t reach = min(LAGS, end // 2)
        start, self.reach = max(start, reach, 1), max(self.reach, reach)
        first = LAGS - reach
        with nogil:
            memset(recent, 0, LAGS)
            for _ in range(min(count, end - start)):
                scatter += 0x9E3779B97F4A7C15ULL  # the golden ratio favours no column
                at = start + bucket_of(scatter, end - start)
                for _ in range(min(64, end - 1 - at)):
                    if data[at] != data[at - 1]:
                        break
                    at += 1
                byte, past = data[at], &data[at] - reach
                if byte == data[at - 1]:
                    continue
                for lag in range(reach):
                    recent[first + lag] += past[lag] == byte
                taken += 1
                if taken % 255 == 0:
                    self.gather(recent)
            self.gather(recent)
        self.samples += taken

    cdef void gather(self, uint8_t* recent) noexcept nogil:
        cdef int lag
        for lag in range(LAGS):
            self.votes[lag] += recent[lag]
        memset(recent, 0, LAGS)

    def strength(self, int lag):
        """The share of the samples found at this distance, beyond the average for all."""
        cdef int64_t total = 0
        cdef int i
        if not (self.samples and 0 < lag <= <int>self.reach):
            return 0.0
        for i in range(LAGS):
            total += self.votes[i]
        return (self.votes[LAGS - lag] - total / <double>self.reach) / self.samples

    def best(self, int other=0):
        """The likeliest record width, or 0. With `other`, the likeliest unrelated distance."""
        cdef int lag, best = 0
        cdef uint32_t most = 0
        for lag in range(2, self.reach + 1):
            if self.votes[LAGS - lag] > most and not (other and (
                    lag <= 3 * other and lag % other == 0 or other > 8 and abs(lag - other) < 4)):
                best, most = lag, self.votes[LAGS - lag]
        if other or not best:
            return best
        enough = 0.8 * self.strength(best)  # every multiple of a width scores well
        for lag in range(2, best):
            if best % lag == 0 and self.strength(lag) >= enough:
                return lag
        return best


def best_cut(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, before, after):
    """Where in a range the bytes change from the histogram `before` to `after`."""
    cdef int leaning[256]
    cdef int64_t score = 0, highest = 0
    cdef Py_ssize_t at, best = start
    check_range(data, start, end)
    total_before, total_after = sum(before) + 256, sum(after) + 256
    for at in range(256):  # four times the base-2 logarithm of the ratio, in whole numbers
        leaning[at] = ((((before[at] + 1) * total_after) ** 4).bit_length()
                       - (((after[at] + 1) * total_before) ** 4).bit_length())
    with nogil:
        for at in range(start, end):
            score += leaning[data[at]]
            if score > highest:
                best, highest = at + 1, score
    return best


def long_matches(const uint8_t[::1] data not None, int length):
    """How many bytes lie in long repeats that start where the last `length` bytes last came."""
    cdef Arena arena = Arena()
    cdef uint32_t size = data.shape[0], at, place = 0, run = 0, covered = 0
    cdef uint32_t* places = <uint32_t*>arena.allocate(4 * (size + 1))
    cdef uint64_t first = ~0ULL << 8 * max(8 - length, 0)
    cdef uint64_t second = ~0ULL << 8 * min(16 - length, 7) if length > 8 else 0
    cdef uint32_t* entry
    if not 0 < length <= 16:
        raise ValueError("the length is out of range")
    with nogil:
        for at in range(16, size):
            entry = places + bucket_of(extend_hash(extend_hash(0, load64(&data[at - 8]) & first),
                                                   load64(&data[at - 16]) & second), size)
            if not place:
                place, run = entry[0], 0
            entry[0] = at
            if place and data[place] == data[at]:
                place, run = place + 1, run + 1
                covered += (run == ECHO_LENGTH) * (run - 1) + (run >= ECHO_LENGTH)
            else:
                place = 0
    return covered
