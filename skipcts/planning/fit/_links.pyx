"""Chooses the sources of a table's links, by how well they predict whole cells in a sample."""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.contexts._cells cimport COLUMNS, CUTS, LINKS, SOURCES, Cells, follow_cells
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.native._table cimport bucket_of, extend_hash


cdef double STRENGTH = 3  # how many cells the estimate so far is worth, beside a link's counts
cdef size_t MOST_COUNTS = 1 << 23
cdef double LEAST_GAIN = 40  # bits, for a source to be worth storing


cdef struct Cell:
    uint32_t column
    uint32_t hashes[<int>CUTS]
    float chance  # that the links so far give it


cdef inline double rough_bits(float chance) noexcept nogil:
    """Without libm, so that every machine chooses alike."""
    cdef int32_t bits
    memcpy(&bits, &chance, sizeof(bits))
    return (0x3F800000 - bits) / 8388608.0


cdef class Sample:
    """The cells of some lines. Their counts take at most `room` bytes."""

    cdef Arena arena
    cdef Cell* cells
    cdef Py_ssize_t count
    cdef uint16_t* counts
    cdef uint32_t buckets
    cdef int candidates[<int>SOURCES]
    cdef int candidate_count
    cdef int firsts[<int>COLUMNS]  # the source that each column's candidates are paired with
    cdef double costs[<int>COLUMNS][<int>SOURCES]
    cdef list columns

    def __cinit__(self, const uint8_t[::1] data not None, uint8_t separator, size_t room):
        cdef Cells state
        cdef uint64_t values[1 + LINKS]
        cdef Cell* cell
        cdef Py_ssize_t at, start = 0
        cdef uint32_t column
        self.arena, seen = Arena(), [0] * COLUMNS
        self.cells = <Cell*>self.arena.allocate((data.shape[0] + 1) * sizeof(Cell))
        memset(&state, 0, sizeof(state))
        state.separator = separator
        for at in range(data.shape[0]):
            column = state.column
            if follow_cells(&state, data[at], data[at - 1] if at else 0, values):
                cell, self.count = self.cells + self.count, self.count + 1
                cell.column, cell.chance = column, 1.0 / (1ULL << min(3 * (at - start) + 1, 60))
                memcpy(cell.hashes, state.sources + 1 + CUTS * column, sizeof(cell.hashes))
                seen[column], start = seen[column] + 1, at + 1
        self.columns = [column for column in range(COLUMNS) if 20 * seen[column] > max(seen)]
        most = min(room // sizeof(uint16_t), MOST_COUNTS)
        self.buckets = min(4 * self.count * CUTS * len(self.columns), most) + 1024
        self.counts = <uint16_t*>self.arena.allocate(self.buckets * sizeof(uint16_t), True)

    cdef int weigh(self, bint keep) except -1 nogil:
        """Cost every candidate beside `firsts`. With `keep`, the first becomes the estimate."""
        cdef uint32_t sources[<int>SOURCES]
        cdef uint16_t* total
        cdef uint16_t* same
        cdef uint64_t base, context
        cdef Cell* cell
        cdef Py_ssize_t number
        cdef float chance
        cdef size_t done = 0
        cdef int i
        memset(sources, 0, sizeof(sources))
        memset(self.costs, 0, sizeof(self.costs))
        memset(self.counts, 0, self.buckets * sizeof(uint16_t))
        for number in range(self.count):
            cell = self.cells + number
            base = extend_hash(cell.column, <uint64_t>sources[self.firsts[cell.column]] << 8)
            for i in range(1 if keep else self.candidate_count):
                context = extend_hash(base, <uint64_t>sources[self.candidates[i]] << 8 | i)
                total = self.counts + bucket_of(context, self.buckets)
                same = self.counts + bucket_of(extend_hash(context, cell.hashes[0]), self.buckets)
                chance = (min(same[0], total[0]) + STRENGTH * cell.chance) / (total[0] + STRENGTH)
                self.costs[cell.column][self.candidates[i]] += rough_bits(chance)
                total[0] += total[0] < 0xFFFF
                same[0] += same[0] < 0xFFFF
                if keep:
                    cell.chance = max(chance, <float>1e-25)
            memcpy(sources + 1 + CUTS * cell.column, cell.hashes, sizeof(cell.hashes))
            heed_signals(&done, self.candidate_count)
        return 0

    def choose(self, int count):
        """For each column that has any, `LINKS` pairs of sources, of which `count` are sought."""
        cdef int i, column
        candidates = [0] + [1 + CUTS * column + i for column in self.columns for i in range(CUTS)]
        for i in range(len(candidates)):
            self.candidates[i] = candidates[i]
        self.candidate_count, links = len(candidates), {column: [] for column in self.columns}
        self.weigh(True)
        for _ in range(min(count, LINKS)):
            pairs = {column: [] for column in self.columns}
            for _ in range(2):
                with nogil:
                    self.weigh(False)
                for column in self.columns:
                    pair = self.best(column, candidates, pairs[column], links[column])
                    pairs[column].append(pair)
                    self.firsts[column] = pairs[column][0]
            self.keep_pairs(pairs)
            for column in self.columns:
                links[column].append(tuple(pairs[column]))
        unused = [(0, 0)] * LINKS
        return tuple([(column, tuple((found + unused)[:LINKS])) for column, found in links.items()
                      if any([any(pair) for pair in found])])

    cdef int best(self, int column, list candidates, list first, list earlier) except -1:
        taken = [{*pair, 0} for pair in earlier]
        costs = [(self.costs[column][source] + LEAST_GAIN * (source != 0), source)
                 for source in candidates if not source or {*first, source, 0} not in taken]
        return min(costs)[1]

    cdef int keep_pairs(self, dict pairs) except -1:
        """Refine the estimate by the first source of each pair, then by the second."""
        cdef int column, which
        for which in range(2):
            for column in self.columns:
                self.firsts[column] = pairs[column][which]
            self.weigh(True)
        memset(self.firsts, 0, sizeof(self.firsts))
        return 0
