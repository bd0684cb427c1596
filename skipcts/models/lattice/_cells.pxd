# The bounded table of a lattice predictor: one hashed cell for each context, with sparse counts.

from libc.stdint cimport uint32_t, uint64_t

from skipcts.models.lattice._switching cimport Ratio
from skipcts.models.symbols._estimators cimport MAX_TOTAL
from skipcts.models.symbols._pool cimport Link, Pool, add, entry, find, is_full, release
from skipcts.native._runtime cimport Arena
from skipcts.native._table cimport bucket_of


cdef enum:
    WAYS = 4  # cells in a bucket


cdef struct Place:
    uint32_t bucket
    uint32_t stored_as  # 0 in an empty entry


cdef struct Cell:
    Ratio ratio        # of the split. A skip's ratio has a cell of its own, with no symbols.
    uint32_t check     # 0 in an empty cell
    uint32_t total
    uint32_t distinct
    uint32_t symbol    # most contexts only ever see one symbol, so the first is kept here
    uint32_t count
    uint32_t others    # a list of Tally


cdef struct Tally:
    Link link          # its key is the symbol
    uint32_t count


cdef struct Cells:
    Cell* cells
    uint32_t buckets
    # A sparse table stores only the buckets in use, after an empty one, and lists them here.
    Place* directory
    uint32_t directory_size  # a power of two
    uint32_t stored
    uint32_t most_stored
    Pool tallies
    uint32_t nodes   # the cells that have symbols
    uint32_t crowd   # with more nodes than this, only those that have seen two symbols grow
    void* cached_by  # the model that may trust the cells that it found in its last step


cdef class CellTable:
    cdef Arena arena
    cdef Cells contents
    cdef uint32_t users


cdef inline uint32_t check_of(uint64_t key) noexcept nogil:
    return <uint32_t>key | 1


cdef inline Place* place_of(const Cells* table, uint32_t number) noexcept nogil:
    cdef uint32_t at = number & table.directory_size - 1
    while table.directory[at].stored_as and table.directory[at].bucket != number:
        at = at + 1 & table.directory_size - 1
    return table.directory + at


cdef inline Cell* numbered(const Cells* table, uint32_t number) noexcept nogil:
    if table.directory != NULL:
        number = place_of(table, number).stored_as
    return table.cells + WAYS * <size_t>number


cdef inline Cell* bucket(const Cells* table, uint64_t key) noexcept nogil:
    return numbered(table, bucket_of(key, table.buckets))


cdef inline Cell* writable(Cells* table, uint32_t number) noexcept nogil:
    """The owner of a sparse table must leave it room for this."""
    cdef Place* place = place_of(table, number) if table.directory != NULL else NULL
    if place != NULL and not place.stored_as and table.stored < table.most_stored:
        table.stored += 1
        place[0] = Place(number, table.stored)
    return numbered(table, number)


cdef inline Cell* look_up(const Cells* table, uint64_t key) noexcept nogil:
    cdef Cell* cells = bucket(table, key)
    cdef int way, hit = 0
    for way in range(WAYS):  # without branches: which way it is cannot be predicted
        hit |= (cells[way].check == check_of(key)) * (WAYS | way)
    return cells + (hit & (WAYS - 1)) if hit else NULL


cdef inline Cell* victim(Cells* table, uint64_t key) noexcept nogil:
    """Where `key` goes: over an old cell of its own, or else over the least used of its bucket."""
    cdef Cell* cells = writable(table, bucket_of(key, table.buckets))
    cdef Cell* least = cells
    cdef int way
    for way in range(WAYS):
        if cells[way].check == check_of(key):
            return cells + way
        if cells[way].total < least.total:
            least = cells + way
    return least


cdef inline void overwrite(Cells* table, Cell* cell, const Cell* fresh) noexcept nogil:
    release(&table.tallies, &cell.others)
    cell[0] = fresh[0]


cdef inline Tally* tally(const Cells* table, uint32_t index) noexcept nogil:
    return <Tally*>entry(&table.tallies, index)


cdef inline uint32_t owner_of(const Cells* table, const Cell* cell) noexcept nogil:
    return cell - table.cells + 1


cdef inline uint32_t count_of(const Cells* table, const Cell* cell, uint32_t symbol) noexcept nogil:
    if cell.symbol == symbol:
        return cell.count
    if not cell.others:
        return 0
    return tally(table, find(&table.tallies, owner_of(table, cell), symbol)).count  # entry 0 is 0


cdef inline uint32_t* count_field(Cells* table, Cell* cell, uint32_t symbol) noexcept nogil:
    """The symbol's count, which is made if need be. It is NULL if there is no room for that."""
    if cell.distinct == 0:
        cell.symbol, cell.distinct = symbol, 1
    if cell.symbol == symbol:
        return &cell.count
    cdef uint32_t index = find(&table.tallies, owner_of(table, cell), symbol) if cell.others else 0
    if not index:
        if is_full(&table.tallies):
            return NULL
        index = add(&table.tallies, owner_of(table, cell), symbol, &cell.others)
        cell.distinct += 1
    return &tally(table, index).count


cdef inline void count_symbol(Cells* table, Cell* cell, uint32_t symbol,
                              uint32_t times) noexcept nogil:
    """A new symbol goes uncounted if there is no room for its tally."""
    if cell.total > MAX_TOTAL - times:
        return
    cdef uint32_t* count = count_field(table, cell, symbol)
    if count != NULL:
        count[0] += times
        cell.total += times
