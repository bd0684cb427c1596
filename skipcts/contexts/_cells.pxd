# Follows the cells of a table: CSV, the lines of a log, or JSON records.
#
# A cell's column is its place in the line or, in JSON, a hash of its key. A *link* is a context
# made of the cell so far and of two *sources*: the last cells of columns that the encoder chose.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._table cimport extend_hash


cdef enum:
    COLUMNS = 64
    KEY_COLUMN = COLUMNS - 1  # where JSON is while it spells a key
    LINKS = 3
    CUTS = 3  # a source is a whole cell, or all but its last one or two bytes
    SOURCES = 1 + CUTS * COLUMNS  # number 0 is none


cdef struct Cells:
    uint8_t separator  # a colon means JSON
    bint quoted
    uint32_t column
    uint64_t prefixes[CUTS]  # hashes of the cell so far, and of it without its last bytes
    uint64_t seeds[LINKS]
    uint32_t sources[SOURCES]
    uint8_t links[COLUMNS][LINKS][2]


cdef inline bint ends_cell(Cells* cells, uint8_t byte, uint8_t before) noexcept nogil:
    if byte == c'"' and before != c'\\' and cells.separator != c' ':
        cells.quoted = not cells.quoted
    if byte == c'\n':
        return True
    if cells.separator == c':' and (cells.column != KEY_COLUMN or byte != c':'):
        return (byte == c',' or byte == c'{') and not cells.quoted
    return byte == cells.separator and not cells.quoted


cdef inline void next_cell(Cells* cells, uint8_t byte) noexcept nogil:
    cdef uint32_t last = cells.column
    cdef const uint8_t* pair
    cdef int i
    for i in range(CUTS):
        cells.sources[1 + CUTS * last + i] = <uint32_t>(cells.prefixes[i] >> 32)
    if cells.separator != c':':
        cells.column = 0 if byte == c'\n' else min(last + 1, COLUMNS - 1u)
    else:
        cells.column = cells.sources[1 + CUTS * last] % KEY_COLUMN if byte == c':' else KEY_COLUMN
    cells.quoted = False
    for i in range(CUTS):
        cells.prefixes[i] = 0
    for i in range(LINKS):
        pair = cells.links[cells.column][i]
        cells.seeds[i] = extend_hash(cells.column << 8 | last,
                                     <uint64_t>cells.sources[pair[0]] << 32
                                     | cells.sources[pair[1]])


cdef inline bint follow_cells(Cells* cells, uint8_t byte, uint8_t before,
                              uint64_t* values) noexcept nogil:
    """Set the variables of the cell and of each link, and return whether a cell has ended."""
    cdef bint ended = ends_cell(cells, byte, before)
    cdef int i
    if ended:
        next_cell(cells, byte)
    else:
        for i in range(CUTS - 1, 0, -1):
            cells.prefixes[i] = cells.prefixes[i - 1]
        cells.prefixes[0] = extend_hash(cells.prefixes[0], byte)
    values[0] = cells.prefixes[0] << 8 | cells.column
    for i in range(LINKS):
        values[1 + i] = cells.prefixes[0] + cells.seeds[i]
    return ended
