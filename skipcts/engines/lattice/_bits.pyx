"""The bit-level lattice engine: the models behind Table 1 of "Skip Context Tree Switching".

Bytes are read least significant bit first, and earlier bits are the context variables.
"""

cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder, code_bit, zero_width
from skipcts.engines._engine cimport Engine
from skipcts.models.lattice._shape cimport Node, Shape
from skipcts.models.lattice._switching cimport Ratio, Term, mix, reset_ratio, reweigh
from skipcts.native._csrc cimport prefetch
from skipcts.native._table cimport bucket_of, extend_hash


cdef enum:
    WAYS = 4        # cells in a bucket, which is one cache line
    LOOKAHEAD = 16  # nodes between asking for a bucket and reading it
    MAX_DEPTH = 128


cdef struct Cell:
    # A context's counts and the weight of its split. Each skip's weight has a cell of its own.
    float counts[2]
    Ratio ratio


cdef struct Cells:
    Cell* cells
    uint32_t count


# Added to the count of the bit that did not come, so that discounting cannot make it denormal.
cdef float NEARLY_NONE = 1e-20


cdef inline Cell* home(Cells table, uint64_t key) noexcept nogil:
    return table.cells + bucket_of(key, table.count)


cdef inline Cell* claim(Cells table, uint64_t key, float prior) noexcept nogil:
    """The cell for `key`: at its home, or else wherever its bucket had the least counts."""
    cdef Cell* cell = home(table, key)
    cdef uint16_t check = <uint16_t>key | 1
    if cell.ratio.check and cell.ratio.check != check:
        cell = elsewhere(table.cells + ((cell - table.cells) & -WAYS), check)
    if cell.ratio.check != check:
        cell.counts[0] = cell.counts[1] = 0
        cell.ratio.check = check
        reset_ratio(&cell.ratio, prior)
    return cell


cdef inline Cell* elsewhere(Cell* bucket, uint16_t check) noexcept nogil:
    cdef uint64_t rank, least = ~0ULL
    cdef int way
    for way in range(WAYS):  # without branches: which way it is cannot be predicted
        rank = <uint64_t><int>(bucket[way].counts[0] + bucket[way].counts[1]) + 1
        least = min(least, WAYS * rank * (bucket[way].ratio.check != check) + way)
    return bucket + (least & (WAYS - 1))


@cython.final
cdef class BitLattice(Engine):
    cdef list shapes
    cdef const Node* nodes[8]  # for each bit of a byte
    cdef int sizes[8]
    cdef bint one_tree
    cdef bint switching
    cdef double pseudo_count
    cdef float discount
    cdef Cells table
    cdef uint64_t* keys
    cdef Cell** found
    cdef Term* terms
    cdef uint8_t history[2 * MAX_DEPTH]  # each bit is stored twice, so they are contiguous
    cdef int newest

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
        self.table.count = WAYS * max(table_size // (WAYS * sizeof(Cell)), 1u)
        self.table.cells = <Cell*>self.arena.allocate(self.table.count * sizeof(Cell),
                                                      not channel.brief)
        self.keys = <uint64_t*>self.arena.allocate(largest * sizeof(uint64_t))
        self.found = <Cell**>self.arena.allocate(largest * sizeof(Cell*))
        self.terms = <Term*>self.arena.allocate(largest * sizeof(Term))

    cdef inline void find_cells(self, int place) noexcept nogil:
        """Find every node's cell, and its KT estimate of a 1."""
        cdef const Node* nodes = self.nodes[place]
        cdef const uint8_t* history = self.history + self.newest
        cdef uint64_t* keys = self.keys
        cdef Cell** found = self.found
        cdef Term* terms = self.terms
        cdef Cells table = self.table
        cdef double pseudo_count = self.pseudo_count
        cdef Py_ssize_t n, child, variable, size = self.sizes[place]
        cdef Cell* cell
        keys[0] = extend_hash(0, 0 if self.one_tree else place)
        for n in range(1, size):
            variable = nodes[n].variable
            keys[n] = extend_hash(keys[nodes[n].parent], 2 * variable + history[variable])
            if n < LOOKAHEAD:
                prefetch(home(table, keys[n]))
        for n in range(size):
            if n + LOOKAHEAD < size:
                prefetch(home(table, keys[n + LOOKAHEAD]))
            child = nodes[n].first_child
            cell = found[n] = claim(table, keys[n], nodes[child].prior if child < size else 1)
            terms[n].stop = ((cell.counts[1] + pseudo_count)
                             / ((cell.counts[0] + cell.counts[1]) + 2 * pseudo_count))
            if nodes[n].choices:
                terms[child].ratio = &cell.ratio
                for child in range(child + 1, child + nodes[n].choices):
                    cell = claim(table, extend_hash(keys[n], 2 * MAX_DEPTH + child),
                                 nodes[child].prior)
                    cell.counts[0] += 1  # so that a skip's weight stays as long as its node
                    terms[child].ratio = &cell.ratio

    cdef inline int code_one_bit(self, Coder* coder, int place, int bit) noexcept nogil:
        cdef Term* terms = self.terms
        cdef Cell** found = self.found
        cdef Py_ssize_t n, size = self.sizes[place]
        cdef float discount = self.discount, zero, one
        cdef float* counts
        self.find_cells(place)
        mix(self.nodes[place], terms, size)
        bit = code_bit(coder, zero_width(terms[0].mixture), bit)
        if not bit:
            for n in range(size):
                terms[n].stop, terms[n].mixture = 1 - terms[n].stop, 1 - terms[n].mixture
        zero, one = NEARLY_NONE if bit else 1, 1 if bit else NEARLY_NONE
        for n in range(size):
            counts = found[n].counts
            counts[0], counts[1] = counts[0] * discount + zero, counts[1] * discount + one
        reweigh(self.nodes[place], terms, size,
                1.0 / (8 * self.position + place + 3) if self.switching else 0)
        self.newest = (self.newest - 1) & (MAX_DEPTH - 1)
        self.history[self.newest] = self.history[self.newest + MAX_DEPTH] = bit
        return bit

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        cdef int place, result = 0
        for place in range(8):
            result |= self.code_one_bit(coder, place, byte >> place & 1) << place
        return result
