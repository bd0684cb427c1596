"""Codes short messages with a primed engine, and undoes what each has taught it.

A message is followed by a separator byte, as each sample in the dictionary is. After every
separator, flags tell whether the message ends there, and whether that byte is part of it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from skipcts.coding._range_coder cimport CERTAIN, Coder, code_bit
from skipcts.coding._short_payloads cimport decoder_of, new_coder, shortest_payload, words_for
from skipcts.coding._spending cimport bits_read
from skipcts.engines._engine cimport Engine

from skipcts.coding._channels import Sink
from skipcts.errors import SkipCTSError


cdef enum:
    LONGEST = 1 << 20
    # A message's first separator is its end but for one time in this many, and it is then counted
    # in the message as the samples' were but for one time in this many.
    END_ODDS = 64
    ENDING_ODDS = 16
    SLICE = 1 << 14  # bytes between checks for signals

MAX_MESSAGE = LONGEST


@cython.final
cdef class Messenger:
    """One thread at a time may use it. If `inclusive`, the samples ended with the separator."""

    cdef Engine engine
    cdef Py_ssize_t start
    cdef uint8_t separator
    cdef bint inclusive
    cdef uint32_t separators  # met so far in this message
    cdef Py_ssize_t length    # of the message, once its end has been coded
    cdef double* marks        # if not NULL, the bits that have been read after each byte

    def __cinit__(self, bytes content not None, recipe, size_t table, uint8_t separator,
                  bint inclusive):
        recipe.check_for_messages()
        self.start, self.separator, self.inclusive = len(content), separator, inclusive
        self.engine = recipe.engine(Sink(), bytearray(content) + bytes(LONGEST + 1), table)
        self.engine.resume(0)
        while self.engine.position < self.start:
            with nogil:
                self.engine.learn(min(self.engine.position + SLICE, self.start))
            PyErr_CheckSignals()
        self.engine.save(LONGEST + 1)

    def encode(self, const uint8_t[::1] message not None):
        cdef Py_ssize_t size = message.shape[0]
        if size > LONGEST:
            raise ValueError(f"a message can have {LONGEST:,} bytes at most, not {size:,}")
        cdef bint counted = size and message[size - 1] == self.separator
        if size:
            memcpy(self.engine.data + self.start, &message[0], size)
        self.engine.data[self.start + size] = self.separator
        words = bytearray(4 * (size // 2 + 16))
        cdef Coder coder = encoder_for(words)
        while not self.code(&coder, size + 1 - counted, counted):  # very unlikely bytes
            words = bytearray(4 * len(words))
            coder = encoder_for(words)
        return shortest_payload(&coder)

    def decode(self, const uint8_t[::1] payload not None, Py_ssize_t most):
        """The message, or None if it is longer than `most`."""
        words = bytearray(4 * words_for(payload.shape[0]))
        cdef Coder coder = decoder_of(&payload[0], payload.shape[0], <uint32_t*><char*>words)
        if not self.code(&coder, min(max(most, 0), <Py_ssize_t>LONGEST) + 1, False):
            raise SkipCTSError("the payload is damaged, or was made with another dictionary")
        if not 0 <= self.length <= min(most, <Py_ssize_t>LONGEST):
            return None
        return (<char*>self.engine.data + self.start)[:self.length]

    def costs(self, payload):
        """The bits of each byte of a message. The last also pays for the message's end."""
        marks = bytearray(sizeof(double) * (LONGEST + 2))
        self.marks = <double*><char*>marks
        try:
            size = len(self.decode(payload, LONGEST))
            self.marks[size] = max(self.marks[size], self.marks[size + 1])
            return [self.marks[i + 1] - self.marks[i] for i in range(size)]
        finally:
            self.marks = NULL

    cdef bint code(self, Coder* coder, Py_ssize_t count, bint counted) except -1:
        """Code up to `count` bytes, separator included. False if the coder is exhausted."""
        cdef Py_ssize_t stop, end = self.start + count
        self.length, self.separators = -1, 0
        try:
            while self.length < 0 and self.engine.position < end and not coder.exhausted:
                stop = min(self.engine.position + SLICE, end)
                with nogil:
                    while self.length < 0 and self.engine.position < stop and not coder.exhausted:
                        self.code_byte(coder, end, counted)
                        if self.marks != NULL:
                            self.marks[self.engine.position - self.start] = bits_read(coder)
                PyErr_CheckSignals()
        finally:
            self.engine.restore()
        return not coder.exhausted

    cdef void code_byte(self, Coder* coder, Py_ssize_t end, bint counted) noexcept nogil:
        self.engine.run(coder, self.engine.position + 1)
        if self.engine.data[self.engine.position - 1] != self.separator:
            return
        self.separators += 1
        cdef uint32_t goes_on = (CERTAIN // END_ODDS if self.separators == 1
                                 else CERTAIN - CERTAIN // self.separators)
        if code_bit(coder, goes_on, self.engine.position == end):
            counted = code_bit(coder, CERTAIN // ENDING_ODDS, counted == self.inclusive)
            self.length = self.engine.position - self.start - (counted != self.inclusive)


cdef Coder encoder_for(bytearray words) noexcept:
    return new_coder(<uint32_t*><char*>words, len(words) // 4)
