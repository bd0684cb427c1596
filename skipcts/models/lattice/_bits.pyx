"""The bit-level lattice engine: the models behind Table 1 of "Skip Context Tree Switching".

Bytes are read least significant bit first, and earlier bits are the context variables.
"""

cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from skipcts.models._csrc cimport (Coder, Node, bucket_of, code_bit,
                                   extend_hash, prefetch, zero_width)
from skipcts.models._engine cimport Channel, Engine
from skipcts.models.lattice._shape cimport Shape
from skipcts.models.lattice._switching cimport (Ratio, Term, mix, reset_ratio,
                                                reweigh)


cdef enum:
    WAYS = 4        # cells in a bucket, which is one cache line
    LOOKAHEAD = 16  # nodes between asking for a bucket and reading it
    MAX_DEPTH = 128


cdef struct Cell:
    # A context's counts and the weight of its split. Each skip's weight has a cell of its own.
    float counts[2]
    Ratio ratio


@cython.final
cdef class BitLattice(Engine):
    cdef list shapes
    cdef const Node* nodes[8]  # for each bit of a byte
    cdef int sizes[8]
    cdef bint one_tree
    cdef bint switching
    cdef double pseudo_count
    cdef float discount
    cdef Cell* cells
    cdef uint32_t buckets
    cdef uint64_t* contexts
    cdef Cell** found
    cdef Term* terms
    cdef uint64_t history[2]  # the last MAX_DEPTH bits, newest lowest

    def __cinit__(self, Channel channel, data, shapes, bint switching, preset, size_t table_size):
        cdef Shape shape
        cdef int place, largest = 0
        self.shapes = [shapes[place] for place in range(8)]
        for place in range(8):
            shape = <Shape?>self.shapes[place]
            if shape.depth > MAX_DEPTH:
                raise ValueError(f"the depth is above {MAX_DEPTH} bits")
            self.nodes[place], self.sizes[place] = shape.nodes, shape.size
            largest = max(largest, shape.size)
        self.switching, self.one_tree = switching, preset.one_tree
        self.pseudo_count, self.discount = preset.pseudo_count, preset.discount
        self.buckets = max(table_size // (WAYS * sizeof(Cell)), 1u)
        self.cells = <Cell*>self.arena.allocate(self.buckets * (WAYS * sizeof(Cell)),
                                                not channel.brief)
        self.contexts = <uint64_t*>self.arena.allocate(largest * sizeof(uint64_t))
        self.found = <Cell**>self.arena.allocate(largest * sizeof(Cell*))
        self.terms = <Term*>self.arena.allocate(largest * sizeof(Term))

    cdef inline Cell* bucket(self, uint64_t key) noexcept nogil:
        return self.cells + WAYS * <size_t>bucket_of(key, self.buckets)

    cdef inline Cell* claim(self, uint64_t key, float prior) noexcept nogil:
        """The cell for `key`. If it is absent it replaces the one with the least counts."""
        cdef Cell* cells = self.bucket(key)
        cdef uint16_t check = max(<uint16_t>key, 1)
        cdef int way, hit = 0
        cdef uint64_t least = ~0ULL
        for way in range(WAYS):  # without branches: which way it is cannot be predicted
            hit |= (cells[way].ratio.check == check) * (WAYS | way)
        if hit:
            return cells + (hit & (WAYS - 1))
        for way in range(WAYS):
            least = min(least, WAYS * <uint64_t><int>(cells[way].counts[0] + cells[way].counts[1])
                        + way)
        cdef Cell* victim = cells + (least & (WAYS - 1))
        victim.counts[0] = victim.counts[1] = 0
        victim.ratio.check = check
        reset_ratio(&victim.ratio, prior)
        return victim

    cdef inline void find_cells(self, int place) noexcept nogil:
        cdef const Node* nodes = self.nodes[place]
        cdef int size = self.sizes[place]
        cdef int n, child, variable
        cdef Cell* cell
        self.contexts[0] = extend_hash(0, 0 if self.one_tree else place)
        for n in range(1, size):
            variable = nodes[n].variable
            self.contexts[n] = extend_hash(
                self.contexts[nodes[n].parent],
                2 * variable + (self.history[variable >> 6] >> (variable & 63) & 1))
            if n < LOOKAHEAD:
                prefetch(self.bucket(self.contexts[n]))
        for n in range(size):
            if n + LOOKAHEAD < size:
                prefetch(self.bucket(self.contexts[n + LOOKAHEAD]))
            child = nodes[n].first_child
            if nodes[n].choices == 0:
                self.found[n] = self.claim(self.contexts[n], 1)
                continue
            self.found[n] = self.claim(self.contexts[n], nodes[child].prior)
            self.terms[child].ratio = &self.found[n].ratio
            for child in range(child + 1, child + nodes[n].choices):
                cell = self.claim(extend_hash(self.contexts[n], 2 * MAX_DEPTH + child),
                                  nodes[child].prior)
                cell.counts[0] += 1  # so that a skip's weight stays as long as its node
                self.terms[child].ratio = &cell.ratio

    cdef inline int code_one_bit(self, Coder* coder, int place, int bit) noexcept nogil:
        cdef Term* terms = self.terms
        cdef int n, size = self.sizes[place]
        cdef float* counts
        self.find_cells(place)
        for n in range(size):  # the KT estimator
            counts = self.found[n].counts
            terms[n].stop = ((counts[1] + self.pseudo_count)
                             / (<double>counts[0] + counts[1] + 2 * self.pseudo_count))
        mix(self.nodes[place], terms, size)
        bit = code_bit(coder, zero_width(terms[0].mixture), bit)
        for n in range(size):
            if not bit:
                terms[n].stop, terms[n].mixture = 1 - terms[n].stop, 1 - terms[n].mixture
            counts = self.found[n].counts
            counts[bit] = counts[bit] * self.discount + 1
            # A count too small to matter becomes 0 before it can become denormal.
            counts[1 - bit] = counts[1 - bit] * self.discount if counts[1 - bit] > 1e-20 else 0
        reweigh(self.nodes[place], terms, size,
                1.0 / (8 * self.position + place + 3) if self.switching else 0)
        self.history[1] = self.history[1] << 1 | self.history[0] >> 63
        self.history[0] = self.history[0] << 1 | bit
        return bit

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        cdef int place, result = 0
        for place in range(8):
            result |= self.code_one_bit(coder, place, byte >> place & 1) << place
        return result
