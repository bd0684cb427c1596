"""Lays new bytes against an old version, in echoes that need not match exactly.

It goes forwards, and follows its last echo for as long as that fits. Where it does not, it tries
other offsets, and takes the one that gains most over the echoes that it would replace.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from skipcts.native._csrc cimport leading_zeros, load64
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.planning.patching._index cimport KEY, WAYS, Index
from skipcts.planning.patching._scores cimport (SAME, TABLE_WORDS, Stretch, Versions, best_end,
                                                best_start, next_difference, surprises, worth)


cdef enum:
    # An echo costs this, and some more for each bit of its distance from a recent offset.
    PRICE = 48
    BIT_PRICE = 2
    PRICED_OFFSETS = 8
    # An echo is in doubt for some bytes, once a few of them have lost this much.
    DOUBT_LOSS = 50
    DOUBT_WINDOW = 16
    DOUBT_LENGTH = 256
    # Offsets to try, besides the index's: the latest, and those near the last.
    RECENT_OFFSETS = 4
    NEAR = 128
    MOST_OFFSETS = 48
    # In a table of addresses few bytes match, so its rows are searched for by how they change.
    SLIP_WORDS = 128
    SLIP_SPACING = 32
    SLIP_REACH = 64  # beyond the end of an echo
    FEW_SURPRISES = 6
    TRIAL_REACH = 256  # each way, over which offsets are compared
    REACH = 4096  # each way, over which the best is then followed
    LONGEST_BRIDGE = 8  # between two echoes with one offset, which become one
    # After each so many bytes without an echo, the search takes longer strides, up to a limit.
    HASTE = 1024
    LONGEST_STRIDE = 31
    LOOKUP_WORK = 16
    SPARE_WORK = 1 << 22


cdef struct Echo:
    Stretch stretch
    int64_t price


@cython.final
cdef class Aligner:
    """Finds `most` echoes at most in `new`, with about `effort` steps for each byte at most."""

    cdef Arena arena
    cdef Index index
    cdef bytes new
    cdef Versions versions
    cdef Echo* echoes
    cdef int64_t count, most, effort
    cdef int64_t allowed  # the work that the bytes before `position` have earned
    cdef int64_t position, doubt_end, next_slip
    cdef int64_t offsets[MOST_OFFSETS]  # to try at `position`
    cdef int offset_count

    def __cinit__(self, Index index not None, bytes new not None, int64_t most, int64_t effort):
        self.arena, self.index, self.new = Arena(), index, new
        self.most, self.effort, self.allowed = max(most, 0), max(effort, 1), SPARE_WORK
        self.versions = Versions(<const uint8_t*>new, index.old, 0, 0, index.size, 0)
        self.echoes = <Echo*>self.arena.allocate((self.most + 1) * sizeof(Echo))

    def align(self, int64_t start, int64_t end):
        """Add the echoes within this range, which follows any earlier one."""
        if not self.versions.end <= start <= end <= len(self.new):
            raise ValueError("the range is out of order, or outside the data")
        self.versions.start, self.versions.end, self.position = start, end, start
        cdef int64_t before, work
        cdef size_t unheeded = 0
        with nogil:
            while self.position + KEY <= end and self.count < self.most:
                before, work = self.position, self.versions.work
                if self.is_following():
                    self.follow()
                elif work > self.allowed:
                    self.position += 1 + (work - self.allowed) // self.effort
                else:
                    self.search()
                self.allowed = min(self.allowed + self.effort * (self.position - before),
                                   work + SPARE_WORK)
                heed_signals(&unheeded, 1 + (self.versions.work - work) // 8)

    def found(self):
        """The start, end and source of each echo."""
        cdef Echo echo
        return [(echo.stretch.start, echo.stretch.end, echo.stretch.start + echo.stretch.offset)
                for echo in self.echoes[:self.count]]

    cdef inline Stretch* last(self) noexcept nogil:
        return &self.echoes[self.count - 1].stretch if self.count else NULL

    cdef inline bint is_inside(self) noexcept nogil:
        return self.count and self.position < self.last().end

    cdef inline bint is_following(self) noexcept nogil:
        return self.is_inside() and self.position >= self.doubt_end

    cdef void follow(self) noexcept nogil:
        """Go on to where the last echo ends, or comes into doubt."""
        cdef Stretch last = self.last()[0]
        cdef int64_t position = self.position, loss, ahead
        while (position := next_difference(&self.versions, position, last.end, last.offset)
               ) < last.end:
            loss = 0
            for ahead in range(position, min(position + DOUBT_WINDOW, last.end)):
                if self.versions.new[ahead] != self.versions.old[ahead + last.offset]:
                    loss += SAME - worth(&self.versions, ahead, last.offset)
            if loss >= DOUBT_LOSS:
                self.doubt_end = position + DOUBT_LENGTH
                break
            position += 1
        self.position = position

    cdef void search(self) noexcept nogil:
        cdef int64_t position = self.position, best_gain = 0, gain, unmatched
        cdef Stretch stretch, best
        cdef int i
        self.gather_offsets()
        for i in range(self.offset_count):
            stretch.offset = self.offsets[i]
            stretch.end = best_end(&self.versions, position, position + TRIAL_REACH, stretch.offset)
            gain = self.place_start(&stretch, TRIAL_REACH) - self.price_of(stretch.offset)
            if gain > best_gain and stretch.end > position:
                best_gain, best = gain, stretch
        if best_gain > 0:
            self.place_start(&best, REACH)
            best.end = best_end(&self.versions, best.end, best.end + REACH, best.offset)
            self.take(best)
            self.position, self.doubt_end = max(position + 1, best.start), 0
        else:
            unmatched = position - max(self.last().end if self.count else 0, self.versions.start)
            self.position += min(max(unmatched, 0) // HASTE, LONGEST_STRIDE) | 1

    cdef inline void suggest(self, int64_t offset) noexcept nogil:
        cdef int i
        if self.offset_count == MOST_OFFSETS or (self.is_inside() and offset == self.last().offset):
            return
        for i in range(self.offset_count):
            if self.offsets[i] == offset:
                return
        self.offsets[self.offset_count] = offset
        self.offset_count += 1

    cdef void gather_offsets(self) noexcept nogil:
        cdef const uint8_t* old = self.versions.old
        cdef int64_t position = self.position, last_key = self.versions.old_size - KEY, source, i
        cdef uint64_t key = load64(self.versions.new + position)
        cdef int64_t places[WAYS]
        self.offset_count = 0
        self.versions.work += LOOKUP_WORK
        for i in range(self.count - 1, max(self.count - RECENT_OFFSETS, 0) - 1, -1):
            source = position + self.echoes[i].stretch.offset
            if 0 <= source <= last_key and <uint32_t>load64(old + source) == <uint32_t>key:
                self.suggest(source - position)
        for i in range(self.index.find(key, places)):
            self.suggest(places[i] - position)
        if not self.count:
            return
        cdef Stretch* last = self.last()
        if self.next_slip <= position < last.end + SLIP_REACH:
            self.suggest_slip()
        if position == last.end or position + DOUBT_LENGTH == self.doubt_end:
            self.versions.work += NEAR
            source = position + last.offset
            for i in range(max(source - NEAR, 0), min(source + NEAR, last_key + 1)):
                if load64(old + i) == key:
                    self.suggest(i - position)

    cdef inline bint has_table(self, int64_t start, int64_t offset) noexcept nogil:
        return (start + 4 * TABLE_WORDS <= self.versions.end
                and 0 <= start + offset <= self.versions.old_size - 4 * TABLE_WORDS)

    cdef void suggest_slip(self) noexcept nogil:
        """The offset, some words from the last, at which a table would be most in step."""
        cdef int64_t position = self.position, start = position - position % 4
        cdef int64_t offset = self.last().offset, best = offset, slipped, distance
        if not self.has_table(start, offset):
            return
        if self.is_inside() and self.versions.new[position] == self.versions.old[position + offset]:
            return
        self.next_slip = position + SLIP_SPACING
        cdef int count, side
        cdef int fewest = surprises(&self.versions, start, offset, FEW_SURPRISES + 2) - 2
        for distance in range(4, 4 * SLIP_WORDS, 4):
            for side in range(-1, 2, 2):
                slipped = offset + side * distance
                if fewest > 0 and self.has_table(start, slipped):
                    count = surprises(&self.versions, start, slipped, fewest)
                    if count < fewest:
                        fewest, best = count, slipped
            if fewest <= 0:
                break
        if best != offset:
            self.suggest(best)

    cdef int64_t price_of(self, int64_t offset) noexcept nogil:
        cdef int64_t distance = llabs(offset), i
        for i in range(max(self.count - PRICED_OFFSETS, 0), self.count):
            distance = min(distance, llabs(offset - self.echoes[i].stretch.offset))
        return PRICE + BIT_PRICE * (64 - leading_zeros(distance | 1))

    cdef int64_t place_start(self, Stretch* stretch, int64_t reach) noexcept nogil:
        """Start it where it gains most over the echoes that it replaces, and return that gain."""
        cdef int64_t floor = self.position - reach
        if self.count and stretch.offset == self.last().offset:
            floor = max(floor, self.last().end)
        floor = best_start(&self.versions, self.position, floor, stretch.offset)
        cdef int64_t position = stretch.end, gain = 0, best_gain = 0, rival = self.count - 1
        cdef const Echo* echo
        while rival >= 0 and self.echoes[rival].stretch.start >= stretch.end:
            rival -= 1
        stretch.start = stretch.end
        self.versions.work += 2 * (position - floor)
        while position > floor:
            position -= 1
            gain += worth(&self.versions, position, stretch.offset)
            if rival >= 0 and position < self.echoes[rival].stretch.end:
                echo = self.echoes + rival
                gain -= worth(&self.versions, position, echo.stretch.offset)
                if position == echo.stretch.start:
                    gain += echo.price
                    rival -= 1
            if gain > best_gain:
                best_gain, stretch.start = gain, position
        return best_gain

    cdef void take(self, Stretch stretch) noexcept nogil:
        cdef int64_t price = self.price_of(stretch.offset)
        while self.count and self.last().start >= stretch.start:
            self.count -= 1
        cdef Stretch* last = self.last()
        if last != NULL:
            last.end = min(last.end, stretch.start)
            if (last.offset == stretch.offset and last.end > self.versions.start
                    and stretch.start - last.end <= LONGEST_BRIDGE):
                last.end = stretch.end
                return
        self.echoes[self.count] = Echo(stretch, price)
        self.count += 1
