"""D2-CTW as a compressor.

A byte is coded as answers to "is it this one?", asked of the symbols that the path has seen,
deepest context first and most recent first. Text needs a few questions a byte, so the work does
not depend on the 256 symbols, and each byte still costs what the model's mixture says.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder, code_bit, zero_width
from skipcts.engines._engine cimport Engine
from skipcts.models.d2ctw._model cimport D2CTWCore, seen_part
from skipcts.models.d2ctw._tree cimport FRINGE, ROOT, Context, Tally, context_at, tally_at
from skipcts.models.symbols._core cimport recent, remember
from skipcts.native._csrc cimport prefetch

from skipcts.engines.drawing import DeepeningTree

# Subtraction cannot tell what probability remains any more finely than this.
cdef double ROUNDING = 1e-14


@cython.final
cdef class ByteTree(Engine):
    cdef D2CTWCore model
    cdef Py_ssize_t refused[256]  # the position, plus one, at which each byte was last ruled out

    def __cinit__(self, Channel channel, data, D2CTWCore model not None):
        if model.alphabet != 256:
            raise ValueError("the model must be over bytes")
        self.model = model

    def trees(self):
        cdef uint32_t child
        counts, level = [], [ROOT]
        while level:
            counts.append(len(level))
            parents, level = level, []
            for parent in parents:
                child = context_at(self.model, parent).children
                while child:
                    if context_at(self.model, child).kind != FRINGE:
                        level.append(child)
                    child = context_at(self.model, child).link.next
        return [DeepeningTree(counts, self.model.depth)]

    cdef void resume(self, int kind) noexcept nogil:
        cdef Py_ssize_t position
        for position in range(max(self.position - self.model.depth, 0), self.position):
            remember(&self.model.history, self.data[position])

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        cdef const uint32_t* context = recent(&self.model.history)
        self.model.walk(context, self.model.fringe_depth)
        self.model.estimate_path()
        byte = self.ask_seen(coder, byte, self.model.linearise())
        self.model.commit(context, byte)
        remember(&self.model.history, byte)
        return byte

    cdef inline double probability(self, int depth, const Tally* tally, double base) noexcept nogil:
        """Of a symbol that no node below `depth` has seen."""
        while depth >= 0:
            if depth <= self.model.mixed:
                base += seen_part(self.model.path + depth, tally.count, tally.novelty)
            tally, depth = tally_at(self.model, tally.above), depth - 1
        return max(base, 0)

    cdef inline uint8_t ask_seen(self, Coder* coder, uint8_t byte, double base) noexcept nogil:
        cdef Py_ssize_t now = self.position + 1
        cdef double probability, remaining = 1
        cdef Context* node
        cdef Tally* tally
        cdef uint32_t* link
        cdef uint32_t index, asked = 0
        cdef int depth
        for depth in range(self.model.length - 1, -1, -1):
            node = self.model.path[depth].node
            link = &node.tallies
            while asked < node.distinct:  # a node has seen whatever its children have
                index = link[0]
                tally = tally_at(self.model, index)
                prefetch(tally_at(self.model, tally.link.next))
                if self.refused[tally.link.key] != now:
                    probability = self.probability(depth, tally, base)
                    remaining = max(remaining - probability, ROUNDING)
                    if code_bit(coder, zero_width(probability / (probability + remaining)),
                                byte == tally.link.key):
                        link[0] = tally.link.next
                        tally.link.next, node.tallies = node.tallies, index
                        self.model.find_tallies(tally.link.key, depth, index)
                        return tally.link.key
                    self.refused[tally.link.key], asked = now, asked + 1
                link = &tally.link.next
        byte = self.ask_unseen(coder, byte, 256 - asked)
        self.model.find_tallies(byte, -1, 0)
        return byte

    cdef uint8_t ask_unseen(self, Coder* coder, uint8_t byte, int left) noexcept nogil:
        """The bytes that never came are equally likely."""
        cdef int candidate
        for candidate in range(256):
            if self.refused[candidate] != self.position + 1:
                if left == 1 or code_bit(coder, zero_width(1.0 / left), byte == candidate):
                    return candidate
                left -= 1
        return 0  # only a damaged payload refuses every byte


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"ROUNDING": ROUNDING}
