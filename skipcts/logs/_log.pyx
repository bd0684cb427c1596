"""Codes the pieces of a log with one engine, which keeps all that it has learnt."""

cimport cython
from cpython.buffer cimport PyBUF_WRITE
from cpython.exc cimport PyErr_CheckSignals
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder, idle_coder
from skipcts.coding._short_payloads cimport decoder_of, new_coder, shortest_payload
from skipcts.engines._engine cimport Engine
from skipcts.logs._pieces cimport CHECK_BYTES, LONGEST_PIECE, SEAL_BYTES, WHOLE, Piece, read_piece
from skipcts.native._digest cimport digest
from skipcts.native._runtime cimport Arena
from skipcts.native._table cimport extend_hash

from skipcts.coding._channels import Sink
from skipcts.format.limits import DISGUISE


cdef enum:
    WORDS_PER_BYTE = 32  # of a coder's output at most: no engine has more decisions
    SLICE = 1 << 12  # bytes of priming between checks for signals


cdef bytes varint(uint32_t number):
    if number < 0x80:
        return one_byte(number)
    return one_byte(number & 0x7F | 0x80) + varint(number >> 7)


cdef inline bytes one_byte(uint8_t byte):
    return (<char*>&byte)[:1]


@cython.final
cdef class Log:
    """For up to `capacity` bytes, once the engine has learnt `primed`. It encodes, or decodes.

    Each check covers all the bytes so far, and starts from `seed`.
    """

    cdef Arena arena
    cdef Engine engine
    cdef uint32_t* words
    cdef uint64_t hash
    cdef uint8_t disguise
    cdef size_t primed, capacity
    cdef readonly size_t size  # of the pieces so far
    cdef readonly size_t stored  # the bytes that they take
    cdef readonly bint is_sealed, is_damaged

    def __cinit__(self, recipe, size_t table, size_t capacity, bytes primed not None,
                  uint32_t seed):
        cdef Channel channel = Sink()
        self.arena, self.disguise = Arena(), DISGUISE
        self.primed, self.capacity, self.hash = len(primed), capacity, seed
        self.words = <uint32_t*>self.arena.allocate(WORDS_PER_BYTE * LONGEST_PIECE * 4)
        cdef char* data = <char*>self.arena.allocate(self.primed + capacity)
        memcpy(data, <char*>primed, self.primed)
        buffer = PyMemoryView_FromMemory(data, self.primed + capacity, PyBUF_WRITE)
        self.engine = recipe.engine(channel, buffer, table)
        self.engine.goes_on = True
        self.engine.resume(0)
        cdef Coder idle = idle_coder()
        while self.engine.position < self.primed:
            with nogil:
                self.run(&idle, min(self.primed - self.engine.position, <size_t>SLICE))
            PyErr_CheckSignals()

    def encode(self, const uint8_t[::1] data not None):
        """The piece for these bytes."""
        cdef size_t size = data.shape[0], i
        if not 0 < size <= min(<size_t>LONGEST_PIECE, self.capacity - self.size):
            raise ValueError("the piece does not fit the log")
        cdef Coder coder = new_coder(self.words, WORDS_PER_BYTE * size + 2)
        memcpy(self.next_byte(), &data[0], size)
        with nogil:
            self.run(&coder, size)
        assert not coder.exhausted
        self.hash, self.size = self.hash_with(size), self.size + size
        coded = shortest_payload(&coder)
        if len(coded) >= size:
            coded = bytes([<uint8_t>(data[i] + self.disguise) for i in range(size)])
        cdef uint32_t check = check_of(self.hash, size)
        piece = varint(size) + varint(len(coded)) + coded + (<char*>&check)[:CHECK_BYTES]
        self.stored += len(piece)
        return piece

    def seal(self):
        """What ends the log after the pieces so far."""
        cdef uint32_t check = check_of(self.hash, 0)
        return b"\0" + (<char*>&check)[:SEAL_BYTES]

    def decode(self, const uint8_t[::1] pieces not None, size_t enough):
        """Decode whole pieces until they have given `enough` bytes. Return whether any passed."""
        cdef size_t at = 0, first = self.size
        cdef Piece piece
        with nogil:
            while self.size - first < enough and not (self.is_sealed or self.is_damaged):
                if read_piece(&pieces[0] + at, pieces.shape[0] - at, self.capacity - self.size,
                              &piece) != WHOLE:
                    break
                self.is_damaged = not self.take(&pieces[0] + at, &piece)
                if not self.is_damaged:
                    at += piece.end
        self.stored += at
        return at > 0

    def data(self, size_t start):
        """The bytes from `start` on, all of which have passed their checks."""
        return (<char*>self.engine.data + self.primed)[min(start, self.size):self.size]

    cdef bint take(self, const uint8_t* framed, const Piece* piece) noexcept nogil:
        cdef size_t coded_size = piece.check - piece.start, i
        cdef Coder coder = idle_coder()
        if coded_size < piece.size:
            coder = decoder_of(framed + piece.start, coded_size, self.words)
        else:
            for i in range(piece.size):
                self.next_byte()[i] = framed[piece.start + i] - self.disguise
        self.run(&coder, piece.size)
        cdef uint64_t hash = self.hash_with(piece.size) if piece.size else self.hash
        cdef uint32_t check = check_of(hash, piece.size)
        if coder.exhausted or memcmp(&check, framed + piece.check, piece.end - piece.check):
            return False
        self.hash, self.size, self.is_sealed = hash, self.size + piece.size, piece.size == 0
        return True

    cdef inline uint8_t* next_byte(self) noexcept nogil:
        return self.engine.data + self.primed + self.size

    cdef inline uint64_t hash_with(self, size_t count) noexcept nogil:
        return digest(self.hash, self.next_byte(), count)

    cdef void run(self, Coder* coder, size_t count) noexcept nogil:
        self.engine.limit = self.engine.position + count
        if count:
            self.engine.run(coder, self.engine.limit)


cdef inline uint32_t check_of(uint64_t hash, uint32_t size) noexcept nogil:
    return extend_hash(hash, size) >> 32


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LONGEST_PIECE": LONGEST_PIECE}
