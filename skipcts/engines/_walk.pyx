"""Walks an engine through the segments of a block."""

from libc.stdint cimport uint8_t, uint64_t

from skipcts.coding._range_coder cimport CERTAIN, code_bit, code_uniform
from skipcts.native._digest cimport digest

from skipcts.errors import SkipCTSError
from skipcts.format import segments as named


cdef enum:
    # A block has at most SPARE_SEGMENTS, and one more for each MEAN_SEGMENT of its bytes.
    MEAN_SEGMENT = 16
    SPARE_SEGMENTS = 64
    CHECK_SPACING = 1 << 18  # bytes that are modelled or raw
    CHECK_BITS = 12  # in each of a check's two halves
    TYPE_BITS = 5
    LENGTH_BITS = 5  # of the count of a number's bits

CHECK_SIZE = 2 * CHECK_BITS  # in bits


cdef class Walk:
    """An encoder is given `segments`; a decoder reads them as it goes.

    This base class stores no segments: the whole block is of the first kind.
    """

    def __cinit__(self, Engine engine not None, segments=(), Py_ssize_t start=0):
        self.engine = engine
        self.start = self.verified = self.current.end = start
        self.capacity = (engine.size - start) // MEAN_SEGMENT + SPARE_SEGMENTS
        if not 0 <= start <= engine.size or len(segments) > self.capacity:
            raise ValueError("the start or the segments do not fit the block")
        self.segments = <Segment*>engine.arena.allocate(self.capacity * sizeof(Segment))
        for i, (_, end, type, distance) in enumerate(segments):
            self.segments[i] = Segment(type, end, distance)

    @property
    def position(self):
        return self.engine.position

    @property
    def segment(self):
        """The last that has begun. Its `start` is not kept."""
        return named.Segment(0, self.current.end, self.current.type, self.current.distance)

    def advance(self, Py_ssize_t count):
        """Code up to `count` more bytes, without the GIL. With 0, only begin the next segment."""
        cdef Py_ssize_t position = self.engine.position
        cdef Py_ssize_t stop = position + min(max(count, 0), self.engine.size - position)
        if not count and position == self.current.end < self.engine.size:
            self.invalid = not self.begin_segment(&self.engine.channel.coder)
        with nogil:
            self.run(&self.engine.channel.coder, stop)
        if self.damaged:
            raise SkipCTSError("a check within its payload fails")
        if self.invalid:
            raise SkipCTSError("a stored segment is of an unknown kind, or lies outside the block")

    def __iter__(self):
        """The segments that have begun."""
        cdef Py_ssize_t i, start = self.start
        for i in range(self.count):
            end = self.segments[i].end
            yield named.Segment(start, end, self.segments[i].type, self.segments[i].distance)
            start = end

    def outside_copies(self, Py_ssize_t before):
        """The copies from outside the block that start `before` a position, as a Body has them."""
        cdef Segment segment
        cdef Py_ssize_t i, end, start = 0
        packed = bytearray()
        for i in range(self.count):
            segment = self.segments[i]
            end = segment.end - self.start
            if segment.type >= FAR_COPY and self.start + start < before:
                packed += named.PACKED_COPY.pack(segment.type, start, end, segment.distance)
            start = end
        return bytes(packed)

    cdef bint transfer(self, Coder* coder, Segment* segment) noexcept nogil:
        segment[0] = Segment(0, self.engine.size, 0)
        return True

    cdef bint begin_segment(self, Coder* coder) noexcept nogil:
        cdef Segment* segment = &self.current
        cdef Py_ssize_t position = self.engine.position
        if self.count == self.capacity:
            return False
        segment[0] = self.segments[self.count]
        if not (self.transfer(coder, segment) and position < segment.end <= self.engine.size):
            return False
        self.segments[self.count] = segment[0]
        self.count += 1
        if segment.type < <uint32_t>self.engine.kind_count:
            self.engine.resume(segment.type)
            return True
        if segment.type == COPY:
            return 0 < segment.distance <= position
        return RAW <= segment.type <= DICTIONARY_COPY

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        cdef uint8_t* data = self.engine.data
        cdef Py_ssize_t end, i
        if self.engine.position < self.start:
            if self.engine.kind_count:
                self.engine.limit = self.start
                self.engine.resume(0)
                self.engine.learn(min(self.start, stop))
            self.engine.position = max(self.engine.position, min(self.start, stop))
        while self.engine.position < stop and not (coder.exhausted or self.invalid or self.damaged):
            if self.engine.position == self.current.end and not self.begin_segment(coder):
                self.invalid = not coder.exhausted
                return
            end = min(self.current.end, stop)
            if coder.exhausted:
                return
            if self.current.type <= RAW:
                self.code_stretch(coder, end)
            else:
                if coder.decoding and self.current.type == COPY:
                    for i in range(self.engine.position, end):
                        data[i] = data[i - self.current.distance]
                self.engine.position = end

    cdef void code_stretch(self, Coder* coder, Py_ssize_t end) noexcept nogil:
        """Code modelled or raw bytes, as far as `end` or the next check."""
        cdef Py_ssize_t first = self.engine.position
        self.engine.limit = self.current.end
        if self.engine.has_checks:
            self.engine.limit = min(self.engine.limit, first + CHECK_SPACING - self.unchecked)
        if self.current.type == RAW:
            self.pass_through(coder, min(end, self.engine.limit))
        else:
            self.engine.run(coder, min(end, self.engine.limit))
        self.unchecked += self.engine.position - first
        if (self.engine.has_checks and self.unchecked == CHECK_SPACING
                and self.engine.position < self.engine.size and not coder.exhausted):
            self.check(coder)

    cdef void check(self, Coder* coder) noexcept nogil:
        """Code a hash of the bytes since the last check, so that recovery can trust them."""
        cdef Py_ssize_t end = self.engine.position
        cdef uint64_t hash = digest(0, self.engine.data + self.verified, end - self.verified)
        cdef uint32_t high = hash >> 64 - CHECK_BITS
        cdef uint32_t low = hash >> 64 - 2 * CHECK_BITS & (1 << CHECK_BITS) - 1
        if (code_uniform(coder, high, CHECK_BITS) == high
                and code_uniform(coder, low, CHECK_BITS) == low):
            self.verified, self.unchecked = end, 0
        else:
            self.damaged = not coder.exhausted

    cdef void pass_through(self, Coder* coder, Py_ssize_t end) noexcept nogil:
        cdef Coder local = coder[0]  # the compiler can keep a copy in registers
        cdef uint8_t* data = self.engine.data
        cdef Py_ssize_t position = self.engine.position
        cdef uint8_t byte
        while position < end and not local.exhausted:
            byte = code_uniform(&local, data[position], 8)
            if local.decoding:
                data[position] = byte
            position += 1
        local.exhausted |= coder.exhausted  # a foreign coder reports to the original
        coder[0], self.engine.position = local, position


cdef struct Odds:
    uint32_t counts[2]  # of the zeros and ones so far


cdef uint32_t code_likely(Coder* coder, Odds* tree, uint32_t value, int bits) noexcept nogil:
    """A number of `bits` bits, each predicted from those above it by the KT estimator."""
    cdef uint32_t node = 1, width
    cdef uint32_t* counts
    cdef int place, bit
    for place in range(bits - 1, -1, -1):
        counts = tree[node].counts
        width = <uint64_t>(CERTAIN - 2) * (2 * counts[0] + 1) // (2 * (counts[0] + counts[1]) + 2)
        bit = code_bit(coder, width + 1, value >> place & 1)
        counts[bit] += 1
        node = 2 * node + bit
    return node - (1u << bits)


cdef uint32_t code_number(Coder* coder, Odds* tree, uint32_t value) noexcept nogil:
    """A number below 2^31: how many bits it has, then those below the top one."""
    cdef uint32_t bits = 0
    while bits < 31 and value >> bits:
        bits += 1
    bits = code_likely(coder, tree, bits, LENGTH_BITS)
    return code_lower_bits(coder, value, bits - 1) if bits else 0


cdef uint32_t code_lower_bits(Coder* coder, uint32_t value, uint32_t bits) noexcept nogil:
    cdef uint32_t low = 0, high = 0
    if bits:
        low = code_uniform(coder, value & (1u << min(bits, 16u)) - 1, min(bits, 16u))
    if bits > 16:
        high = code_uniform(coder, value >> 16 & (1u << bits - 16) - 1, bits - 16)
    return 1u << bits | high << 16 | low


cdef class SegmentWalk(Walk):
    """Spells segments as format 2 does, more cheaply the more that they are like earlier ones."""

    cdef Odds types[1 << TYPE_BITS][1 << TYPE_BITS]  # by the type before
    cdef Odds is_last[2]
    # The rest are by type.
    cdef Odds lengths[1 << TYPE_BITS][1 << LENGTH_BITS]
    cdef Odds forms[1 << TYPE_BITS][4]
    cdef Odds distances[1 << TYPE_BITS][2][1 << LENGTH_BITS]
    cdef uint32_t last_distance[1 << TYPE_BITS]
    cdef uint32_t last_type

    cdef bint transfer(self, Coder* coder, Segment* segment) noexcept nogil:
        cdef uint32_t position = self.engine.position, left = self.engine.size - position
        cdef uint32_t length = segment.end - position
        cdef uint32_t type = code_likely(coder, self.types[self.last_type], segment.type, TYPE_BITS)
        if code_likely(coder, self.is_last, length == left, 1):
            length = left
        else:
            length = code_number(coder, self.lengths[type], length)
        segment.type = self.last_type = type
        segment.end = position + length
        if type > RAW:
            segment.distance = self.code_distance(coder, type, segment.distance)
        return length <= left

    cdef uint32_t code_distance(self, Coder* coder, int type, uint32_t distance) noexcept nogil:
        """In full (form 0), or as a step up (1) or down (2) from the last of its type."""
        cdef uint32_t last = self.last_distance[type]
        cdef uint32_t step = distance - last if distance >= last else last - distance
        cdef int form = 0 if step > distance // 8 else 1 if distance >= last else 2
        form = code_likely(coder, self.forms[type], form, 2)
        step = code_number(coder, self.distances[type][form > 0], step if form else distance)
        self.last_distance[type] = step if form == 0 else last + step if form == 1 else last - step
        return self.last_distance[type]


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"CHECK_SPACING": CHECK_SPACING}
