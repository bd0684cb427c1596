"""The channels that an engine can code through."""

from libc.math cimport log2
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libc.string cimport memcpy

from skipcts.coding._spending cimport bits_read
from skipcts.coding._range_coder cimport (CERTAIN, LEAF_PRECISION, LEAVES, code_bit, code_uniform,
                                          finish_encoding, idle_coder, leaf_width, start_decoding)
from skipcts.native._runtime cimport Arena

WHOLE_WIDTH = CERTAIN


cdef enum:
    WORD = 4
    # A payload this short cannot fill a table, so a forged one should not be able to claim it.
    BRIEF_PAYLOAD = 1024


cdef class Channel:
    """Codes values in one direction. Each method returns the value, which a decoder finds out."""

    def __cinit__(self):
        self.coder.range = 0xFFFFFFFFFFFFFFFF

    @property
    def decoding(self):
        return self.coder.decoding

    @property
    def exhausted(self):
        """Whether an encoder has run out of room, or a decoder out of payload."""
        if self.failure is not None:
            raise self.failure
        return self.coder.exhausted

    def bit(self, bint bit, long zero_width=CERTAIN // 2):
        """Code a bit that is 0 with probability `zero_width` / 2**24."""
        if not 0 < zero_width < CERTAIN:
            raise ValueError(f"a width must be from 1 to 2**24 - 1, not {zero_width}")
        return code_bit(&self.coder, zero_width, bit)

    def uniform(self, value, int bits):
        """Code a number of `bits` bits, 16 at a time from the lowest."""
        cdef int shift, width
        if not self.decoding and value >> bits:
            raise ValueError(f"{value} does not fit in {bits} bits")
        result = 0
        for shift in range(0, bits, 16):
            width = min(bits - shift, 16)
            part = code_uniform(&self.coder, value >> shift & (1 << width) - 1, width)
            result |= <object>part << shift
        return result

    def below(self, long long value, long long limit):
        """Code a number from 0 to `limit` - 1, all about equally likely, by halving the range."""
        cdef long long low = 0, high = limit, middle
        if not 0 < limit <= 1LL << 32 or not (self.decoding or 0 <= value < limit):
            raise ValueError(f"{value} is not a number below {limit}")
        while high - low > 1:
            middle = (low + high) // 2
            if self.bit(value >= middle, CERTAIN * (middle - low) // (high - low)):
                low = middle
            else:
                high = middle
        return low


cdef class NativeEncoder(Channel):
    """Writes constriction's words, and is exhausted once they would pass `capacity` bytes."""

    cdef Arena arena

    def __cinit__(self, size_t capacity):
        self.arena = Arena()
        self.coder.capacity = capacity // WORD
        self.coder.words = <uint32_t*>self.arena.allocate(capacity)

    def finish(self):
        """The payload, or None if it did not fit."""
        finish_encoding(&self.coder)
        if self.coder.exhausted:
            return None
        return (<char*>self.coder.words)[:self.coder.position * WORD]


cdef class NativeDecoder(Channel):
    """Reads constriction's words. Of a payload that is `cut`, it guesses at no missing one."""

    cdef Arena arena

    def __cinit__(self, const uint8_t[::1] payload not None, bint cut=False):
        self.arena = Arena()
        self.brief = payload.shape[0] < BRIEF_PAYLOAD
        self.coder.decoding = True
        self.coder.capacity = payload.shape[0] // WORD
        self.coder.words = <uint32_t*>self.arena.allocate(payload.shape[0])
        if self.coder.capacity:
            memcpy(self.coder.words, &payload[0], self.coder.capacity * WORD)
        self.coder.slack = not cut
        start_decoding(&self.coder)

    @property
    def bits(self):
        """What the values so far have cost."""
        return bits_read(&self.coder)


cdef uint32_t call_python(Channel channel, str method, uint32_t value, detail,
                          uint32_t mask) noexcept:
    try:
        if not channel.coder.exhausted:
            return getattr(channel, method)(value, detail) & mask
    except BaseException as error:
        channel.failure = error
        channel.coder.exhausted = True
    return 0


cdef int python_bit(void* owner, uint32_t zero_width, int bit) noexcept nogil:
    with gil:
        return call_python(<Channel>owner, "code_bit", bit, zero_width, 1)


cdef uint32_t python_uniform(void* owner, uint32_t value, int bits) noexcept nogil:
    with gil:
        return call_python(<Channel>owner, "code_uniform", value, bits, (1u << bits) - 1)


cdef int python_leaf(void* owner, const uint16_t* starts, int leaf) noexcept nogil:
    with gil:
        widths = [leaf_width(starts, each) * (CERTAIN >> LEAF_PRECISION) for each in range(LEAVES)]
        return call_python(<Channel>owner, "code_choice", leaf, widths, LEAVES - 1)


cdef class PythonChannel(Channel):
    """The base of coders written in Python, with `code_bit`, `code_uniform` and `code_choice`."""

    def __cinit__(self):
        self.coder.foreign = True
        self.coder.owner = <void*>self
        self.coder.foreign_bit = python_bit
        self.coder.foreign_uniform = python_uniform
        self.coder.foreign_leaf = python_leaf

    def __init__(self, bint decoding):
        self.coder.decoding = decoding


cdef int meter_bit(void* owner, uint32_t zero_width, int bit) noexcept nogil:
    (<double*>owner)[0] -= log2((CERTAIN - zero_width if bit else zero_width) / <double>CERTAIN)
    return bit


cdef uint32_t meter_uniform(void* owner, uint32_t value, int bits) noexcept nogil:
    (<double*>owner)[0] += bits
    return value


cdef int meter_leaf(void* owner, const uint16_t* starts, int leaf) noexcept nogil:
    (<double*>owner)[0] += LEAF_PRECISION - log2(leaf_width(starts, leaf))
    return leaf


cdef class Meter(Channel):
    """Writes nothing, and adds up the `bits` that an encoder would spend."""

    cdef readonly double bits

    def __cinit__(self):
        self.coder.foreign = True
        self.coder.owner = &self.bits
        self.coder.foreign_bit = meter_bit
        self.coder.foreign_uniform = meter_uniform
        self.coder.foreign_leaf = meter_leaf


cdef class Sink(Channel):
    """Codes nothing, for an engine that is only to learn."""

    def __cinit__(self):
        self.coder = idle_coder()
