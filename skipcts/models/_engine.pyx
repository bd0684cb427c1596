"""The base classes of compression engines and of the channels that they code through."""

from cpython.buffer cimport (PyBUF_SIMPLE, PyBUF_WRITABLE, PyBuffer_Release,
                             PyObject_GetBuffer)

from skipcts.models._csrc cimport CERTAIN, code_bit, code_uniform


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


cdef class Engine:
    """Codes one block, `data`, through `channel`. A decoder's `data` must be writable."""

    def __cinit__(self, Channel channel not None, data, *settings, **named_settings):
        PyObject_GetBuffer(data, &self.view, PyBUF_WRITABLE if channel.decoding else PyBUF_SIMPLE)
        self.arena = Arena()
        self.channel = channel
        self.data = <uint8_t*>self.view.buf
        self.size = self.view.len

    def __dealloc__(self):
        PyBuffer_Release(&self.view)

    def advance(self, Py_ssize_t count):
        """Code up to `count` more bytes, without the GIL."""
        cdef Py_ssize_t stop = self.position + min(max(count, 0), self.size - self.position)
        with nogil:
            self.run(&self.channel.coder, stop)

    def patterns(self):
        """The share of the prediction that each skip pattern has carried, by its name.

        The first call starts the accounting. It is empty for a model without patterns.
        """
        return {}

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        cdef uint8_t byte
        while self.position < stop and not coder.exhausted:
            byte = self.code_byte(coder, self.data[self.position])
            if coder.decoding:
                self.data[self.position] = byte
            self.position += 1

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        return code_uniform(coder, byte, 8)
