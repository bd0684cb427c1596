"""Walks an engine through the segments of a block."""

from libc.stdint cimport uint8_t

from skipcts.coding._range_coder cimport code_uniform

from skipcts.errors import SkipCTSError

RAW_TYPE, COPY_TYPE, FAR_COPY_TYPE = RAW, COPY, FAR_COPY


cdef class Walk:
    """An encoder is given `segments`, as (type, end, distance); a decoder reads them as it goes.

    This base class stores no segments: the whole block is of the first kind.
    """

    def __cinit__(self, Engine engine not None, segments=()):
        self.engine, self.current.end = engine, engine.position
        self.capacity = len(segments) or (engine.size - engine.position) // 8 + 16
        self.segments = <Segment*>engine.arena.allocate(self.capacity * sizeof(Segment))
        for i, (type, end, distance) in enumerate(segments):
            self.segments[i] = Segment(type, end, distance)

    @property
    def position(self):
        return self.engine.position

    def advance(self, Py_ssize_t count):
        """Code up to `count` more bytes, without the GIL."""
        cdef Py_ssize_t position = self.engine.position
        cdef Py_ssize_t stop = position + min(max(count, 0), self.engine.size - position)
        with nogil:
            self.run(&self.engine.channel.coder, stop)
        if self.invalid:
            raise SkipCTSError("a stored segment is of an unknown kind, or lies outside the block")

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
        return segment.type == RAW or segment.type == FAR_COPY

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        cdef uint8_t* data = self.engine.data
        cdef Py_ssize_t end, i
        while self.engine.position < stop and not (coder.exhausted or self.invalid):
            if self.engine.position == self.current.end and not self.begin_segment(coder):
                self.invalid = not coder.exhausted
                return
            end = min(self.current.end, stop)
            if coder.exhausted:
                return
            if self.current.type < RAW:
                self.engine.run(coder, end)
            elif self.current.type == RAW:
                self.pass_through(coder, end)
            else:
                if coder.decoding and self.current.type == COPY:
                    for i in range(self.engine.position, end):
                        data[i] = data[i - self.current.distance]
                self.engine.position = end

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
