"""Chooses the sources of a table's links, by how well they predict whole cells in a sample."""

from libc.stdint cimport UINT32_MAX, int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.contexts._cells cimport COLUMNS, CUTS, LINKS, Cells, follow_cells
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.native._table cimport bucket_of, extend_hash


cdef float STRENGTH = 3  # how many cells the estimate so far is worth, beside a link's counts
cdef double LEAST_GAIN = 40  # bits, for a source to be worth storing


cdef enum:
    COUNTS_PER_CELL = 8


cdef struct Cell:
    uint32_t number  # where it ends
    uint32_t hashes[<int>CUTS]
    uint32_t first  # the hash of the source that candidates are paired with
    float chance    # that the links so far give it


cdef struct Column:
    Cell* cells  # with a blank one before them, and one numbered last after them
    uint32_t count


cdef inline double rough_bits(float chance) noexcept nogil:
    """Without libm, so that every machine chooses alike."""
    cdef int32_t bits
    memcpy(&bits, &chance, sizeof(bits))
    return (0x3F800000 - bits) / 8388608.0


cdef inline const Cell* last_before(const Cell* source, const Cell* cell) noexcept nogil:
    """In the column of `source`, which is no later."""
    while source[1].number < cell.number:
        source += 1
    return source


cdef class Sample:
    """The cells of some lines, by column. A source is 0, or 1 + CUTS * its column + its cut."""

    cdef Arena arena
    cdef Column columns[COLUMNS + 1]  # the last stays empty, for the source 0
    cdef uint16_t* counts
    cdef size_t work

    def __cinit__(self, const uint8_t[::1] data not None, uint32_t separator):
        cdef Column* column
        cdef uint32_t longest = 0
        cdef int i
        self.arena = Arena()
        self.read(data, separator)
        for i in range(COLUMNS + 1):
            column, longest = self.columns + i, max(longest, self.columns[i].count)
            column.cells = <Cell*>self.arena.allocate((column.count + 2) * sizeof(Cell)) + 1
            column.cells[column.count].number, column.count = UINT32_MAX, 0
        self.read(data, separator)
        self.counts = <uint16_t*>self.arena.allocate(COUNTS_PER_CELL * longest * sizeof(uint16_t))

    cdef void read(self, const uint8_t[::1] data, uint32_t separator) noexcept:
        """Count each column's cells, and keep them if it has room."""
        cdef Cells state
        cdef uint64_t values[1 + LINKS]
        cdef Cell* cell
        cdef Py_ssize_t at, start = 0
        cdef uint32_t column
        memset(&state, 0, sizeof(state))
        state.separator = separator
        for at in range(data.shape[0]):
            column = state.column
            if not follow_cells(&state, data[at], data[at - 1] if at else 0, values):
                continue
            if self.columns[column].cells != NULL:
                cell = self.columns[column].cells + self.columns[column].count
                cell.number, cell.chance = at, 1.0 / (1ULL << min(3 * (at - start) + 1, 60))
                memcpy(cell.hashes, state.sources + 1 + CUTS * column, sizeof(cell.hashes))
            self.columns[column].count += 1
            start = at + 1

    cdef const Cell* blank_of(self, int source) noexcept:
        return self.columns[(source - 1) // CUTS if source else COLUMNS].cells - 1

    cdef void pair_with(self, int column, int first) noexcept:
        cdef const Cell* source = self.blank_of(first)
        cdef Cell* cell = self.columns[column].cells
        for _ in range(self.columns[column].count):
            source = last_before(source, cell)
            cell.first = source.hashes[(first + CUTS - 1) % CUTS]
            cell += 1

    cdef double weigh(self, int column, int candidate, bint keep) except -1:
        """The bits of a column, given its first source and this. `keep` refines its estimate."""
        cdef const Cell* source = self.blank_of(candidate)
        cdef Cell* cell = self.columns[column].cells
        cdef uint32_t count = self.columns[column].count, buckets = COUNTS_PER_CELL * count
        cdef int cut = (candidate + CUTS - 1) % CUTS
        cdef uint16_t* total
        cdef uint16_t* same
        cdef uint64_t context
        cdef float chance
        cdef double bits = 0
        with nogil:
            memset(self.counts, 0, buckets * sizeof(uint16_t))
            for _ in range(count):
                source = last_before(source, cell)
                context = extend_hash(extend_hash(0, cell.first), source.hashes[cut])
                total = self.counts + bucket_of(context, buckets)
                same = self.counts + bucket_of(extend_hash(context, cell.hashes[0]), buckets)
                chance = (min(same[0], total[0]) + STRENGTH * cell.chance) / (total[0] + STRENGTH)
                bits += rough_bits(chance)
                total[0] += total[0] < 0xFFFF
                same[0] += same[0] < 0xFFFF
                if keep:
                    cell.chance = max(chance, <float>1e-25)
                cell += 1
            heed_signals(&self.work, count)
        return bits

    def counts_of_cells(self):
        return [self.columns[i].count for i in range(COLUMNS)]

    def choose(self, int count, int reach):
        """For each column that has any, `LINKS` pairs of sources, of which `count` are sought.

        They come from the `reach` columns that end with its own.
        """
        sizes = self.counts_of_cells()
        common = [column for column, size in enumerate(sizes) if 20 * size > max(sizes)]
        links = []
        for place, column in enumerate(common):
            near = sorted([common[(place + len(common) - back) % len(common)]
                           for back in range(min(reach, len(common)))])
            sources = [1 + CUTS * other + cut for other in near for cut in range(CUTS)]
            links.append((column, self.links_for(column, sources, min(count, LINKS))))
        return tuple([(column, pairs) for column, pairs in links if any(map(any, pairs))])

    cdef tuple links_for(self, int column, list sources, int count):
        self.weigh(column, 0, keep=True)
        pairs = []
        while len(pairs) < count:
            first = self.best(column, 0, sources, pairs)
            second = self.best(column, first, sources, pairs) if first else 0
            for source in (first, second):
                self.pair_with(column, source)
                self.weigh(column, 0, keep=True)
            pairs.append((first, second))
        return tuple(pairs + [(0, 0)] * (LINKS - count))

    cdef int best(self, int column, int first, list sources, list earlier) except -1:
        self.pair_with(column, first)
        alone = self.weigh(column, 0, keep=False)
        if alone <= LEAST_GAIN:
            return 0
        taken = [{*pair, 0} for pair in earlier]
        costs = [(self.weigh(column, source, keep=False) + LEAST_GAIN, source)
                 for source in sources if {first, source, 0} not in taken]
        return min(costs + [(alone, 0)])[1]
