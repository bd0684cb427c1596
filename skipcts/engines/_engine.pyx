"""The base class of compression engines."""

from cpython.buffer cimport (PyBUF_SIMPLE, PyBUF_WRITABLE, PyBuffer_Release,
                             PyObject_GetBuffer)

from skipcts.coding._range_coder cimport code_uniform, idle_coder


cdef class Engine:
    """Codes one block, `data`, through `channel`. A decoder's `data` must be writable."""

    def __cinit__(self, Channel channel not None, data, *settings, **named_settings):
        PyObject_GetBuffer(data, &self.view, PyBUF_WRITABLE if channel.decoding else PyBUF_SIMPLE)
        self.arena = Arena()
        self.channel = channel
        self.data = <uint8_t*>self.view.buf
        self.size, self.kind_count = self.view.len, 1

    def __dealloc__(self):
        PyBuffer_Release(&self.view)

    def start_accounting(self):
        """From here on, note what `shares` and `trees` need."""

    def shares(self):
        """How much of the prediction each pattern has carried, by its description."""
        return {}

    def costs(self, Py_ssize_t start, Py_ssize_t end):
        """The bits of each byte in a range, from an engine that codes many at once."""
        raise ValueError("this engine codes one byte at a time")

    def trees(self):
        """Those of the model as it has turned out. See drawing.py."""
        return []

    cdef void resume(self, int kind) noexcept nogil:
        pass

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        cdef uint8_t byte
        while self.position < stop and not coder.exhausted:
            byte = self.code_byte(coder, self.data[self.position])
            if coder.decoding:
                self.data[self.position] = byte
            self.position += 1

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        return code_uniform(coder, byte, 8)

    cdef void learn(self, Py_ssize_t stop) noexcept nogil:
        cdef Coder idle = idle_coder()
        self.run(&idle, stop)

    cdef int save(self, Py_ssize_t longest) except -1:
        raise ValueError("this engine cannot code messages")

    cdef int restore(self) except -1:
        return 0
