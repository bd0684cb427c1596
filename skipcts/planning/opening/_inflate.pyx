"""Inflates the whole blocks at the start of what may be a deflate stream."""

from collections import namedtuple

from cpython.bytearray cimport PyByteArray_Resize
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.planning.opening._reader cimport FINE, FULL, SHORT, Outcome, Reader, read_block
from skipcts.transforms.deflate._format cimport MOST_TOKENS, STORED, Block, Token

# Where a block ends, in the stream and in the contents.
Boundary = namedtuple("Boundary", ["bit", "size"])
# The contents start with the history. A stream that goes on after the last boundary is short of
# data, or has filled its room. `work` is about the bytes that were read and made, in vain or not.
Inflated = namedtuple("Inflated", ["contents", "boundaries", "is_short", "is_full", "work"])


cdef enum:
    # A stream that expands more than this is nearly constant, and compresses well as it is.
    MOST_EXPANSION = 256
    SPARE_EXPANSION = 4096
    BOUNDARY_SPACING = 4096  # bytes of contents, between those that are listed
    BLOCK_WORK = 64
    BYTES_PER_BLOCK = 6  # a stream with fewer on average would pass the matcher's limit of work
    SPARE_BLOCKS = 64


cdef class Inflater:
    cdef Arena arena
    cdef Block block

    def __cinit__(self):
        self.arena = Arena()
        self.block.tokens = <Token*>self.arena.allocate(MOST_TOKENS * sizeof(Token))

    def inflate(self, const uint8_t[::1] stream not None, unsigned first_bit,
                bytes history not None, Py_ssize_t room):
        """The contents, with the history, have at most `room` bytes."""
        cdef Reader reader = Reader(NULL, stream.shape[0], first_bit)
        if reader.size:
            reader.data = &stream[0]
        cdef Block* block = &self.block
        cdef size_t size = len(history), listed = size, work = 0, count = 0, unheeded = 0
        cdef size_t most = min(max(room, <Py_ssize_t>size), 1 << 30)
        cdef Outcome outcome = FINE
        contents, boundaries = bytearray(history), []
        block.is_final = False
        while not block.is_final and count < size // BYTES_PER_BLOCK + SPARE_BLOCKS:
            count += 1
            with nogil:
                outcome = read_block(&reader, block, size, most - size)
            work += block.size + BLOCK_WORK
            heed_signals(&unheeded, block.size + BLOCK_WORK)
            if outcome != FINE or (size + block.size - len(history)
                                   > MOST_EXPANSION * (reader.bit // 8) + SPARE_EXPANSION):
                break
            PyByteArray_Resize(contents, size + block.size)
            expand(block, &reader, <uint8_t*><char*>contents + size)
            size += block.size
            if boundaries and size < listed + BOUNDARY_SPACING:
                boundaries.pop()
            else:
                listed = size
            boundaries.append(Boundary(reader.bit, size))
        return Inflated(bytes(contents), boundaries, outcome == SHORT, outcome == FULL, work)


cdef void expand(const Block* block, const Reader* reader, uint8_t* output) noexcept nogil:
    cdef Token token
    cdef uint32_t at
    cdef int place
    if block.type == STORED:
        memcpy(output, reader.data + reader.bit // 8 - block.size, block.size)
        return
    for at in range(block.token_count):
        token = block.tokens[at]
        if token.length == 1:
            output[0] = token.distance
        elif token.distance >= token.length:
            memcpy(output, output - token.distance, token.length)
        else:
            for place in range(token.length):
                output[place] = output[place - token.distance]
        output += token.length
