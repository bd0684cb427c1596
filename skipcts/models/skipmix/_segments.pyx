"""A block as a row of segments: modelled as some kind, passed through raw, or copied."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from skipcts.models._csrc cimport MAX_LANES, Coder, Mixer, Step, code_uniform
from skipcts.models._engine cimport Channel
from skipcts.models.skipmix._model cimport MAX_KINDS, Model

from skipcts.errors import SkipCTSError


cdef enum:
    RAW = MAX_KINDS  # a segment's type; those below are kinds
    COPY
    TYPE_BITS = 4


cdef struct Segment:
    uint32_t type
    uint32_t end
    uint32_t distance


cdef uint32_t code_number(Coder* coder, uint32_t value) noexcept nogil:
    """A positive number: its length in bits, then those below the top one."""
    cdef uint32_t bits = 0, low = 0, high = 0
    while bits < 31 and value >> bits > 1:
        bits += 1
    bits = code_uniform(coder, bits, 5)
    if bits:
        low = code_uniform(coder, value & (1u << min(bits, 16u)) - 1, min(bits, 16u))
    if bits > 16:
        high = code_uniform(coder, value >> 16 & (1u << bits - 16) - 1, bits - 16)
    return 1u << bits | high << 16 | low


@cython.final
cdef class SkipMix(Model):
    """An encoder is given `segments`, as (type, end, distance); a decoder reads them as it goes."""

    cdef Segment* segments
    cdef Segment current
    cdef bint invalid
    cdef double* credits

    def __cinit__(self, Channel channel, data, plan, size_t table_size, int mixed=MAX_LANES,
                  segments=()):
        self.segments = <Segment*>self.arena.allocate((len(segments) + 1) * sizeof(Segment))
        for i, (type, end, distance) in enumerate(segments):
            self.segments[i] = Segment(type, end, distance)

    def advance(self, Py_ssize_t count):
        Model.advance(self, count)
        if self.invalid:
            raise SkipCTSError("a stored segment is of an unknown kind, or lies outside the block")

    cdef bint next_segment(self, Coder* coder) noexcept nogil:
        cdef Segment* segment = &self.current
        cdef uint32_t left = self.size - self.position
        segment[0] = self.segments[0]
        self.segments += segment.end != 0  # the last is all zeros, and is all that a decoder has
        segment.type = code_uniform(coder, segment.type, TYPE_BITS)
        cdef uint32_t length = segment.end - self.position
        length = left if code_uniform(coder, length == left, 1) else code_number(coder, length)
        segment.end = self.position + length
        if segment.type == COPY:
            segment.distance = code_number(coder, segment.distance)
            return length <= left and segment.distance <= self.position
        if segment.type < <uint32_t>self.kind_count:
            self.resume(segment.type)
            return length <= left
        return length <= left and segment.type == RAW

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        cdef Py_ssize_t end, i
        while self.position < stop and not (coder.exhausted or self.invalid):
            if self.position == self.current.end and not self.next_segment(coder):
                self.invalid = not coder.exhausted
                return
            end = min(self.current.end, stop)
            if self.current.type == COPY:
                if coder.decoding:
                    for i in range(self.position, end):
                        self.data[i] = self.data[i - self.current.distance]
                self.position = end
            elif self.current.type == RAW:
                self.pass_through(coder, end)
            else:
                Model.run(self, coder, end)

    cdef void pass_through(self, Coder* coder, Py_ssize_t end) noexcept nogil:
        cdef Coder local = coder[0]  # the compiler can keep a copy in registers
        cdef uint8_t* data = self.data
        cdef Py_ssize_t position = self.position
        cdef uint8_t byte
        while position < end and not local.exhausted:
            byte = code_uniform(&local, data[position], 8)
            if local.decoding:
                data[position] = byte
            position += 1
        local.exhausted |= coder.exhausted  # a foreign coder reports to the original
        coder[0], self.position = local, position

    cdef void observe(self, const Step* step) noexcept nogil:
        """Credit each lane with the size of its part in the logit."""
        cdef const Mixer* mixer = &self.mixer
        cdef double part
        cdef int lane, feature, s, i
        for lane in range(mixer.lanes):
            part = 0
            for i in range(mixer.inputs):
                feature = 8 * (lane // 8 * mixer.inputs + i) + lane % 8
                for s in range(mixer.set_count):
                    part += step.weights[s][feature] * step.features[feature]
            self.credits[MAX_LANES * (self.kind - self.kinds) + lane] += abs(part)

    def patterns(self):
        cdef int number, lane
        if not self.observed:
            self.credits = <double*>self.arena.allocate(MAX_KINDS * MAX_LANES * sizeof(double))
            self.observed = True
        shares = {}
        for number in range(self.kind_count):
            for lane, name in enumerate(self.plan.lane_names(number)):
                shares[name] = shares.get(name, 0) + self.credits[MAX_LANES * number + lane]
        return shares


RAW_TYPE, COPY_TYPE = RAW, COPY
