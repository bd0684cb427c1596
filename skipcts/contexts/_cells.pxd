# Follows the cells of a table: CSV, the lines of a log, aligned columns, or records in JSON or XML.
#
# A cell's column is its place in the line or, in records, a hash of its key. A *link* is a context
# made of the cell so far and of two *sources*: the last cells of columns that the encoder chose.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._table cimport extend_hash


cdef enum:
    COLUMNS = 64
    KEY_COLUMN = COLUMNS - 1  # where a record is while it spells a key
    LINKS = 3
    CUTS = 3  # a source is a whole cell, or all but its last one or two bytes
    SOURCES = 1 + CUTS * COLUMNS  # number 0 is none
    # A separator is a byte, of which a colon means JSON with a record on each line, or else:
    INDENTED_JSON = 256
    XML = 257
    ALIGNED = 258


cdef struct Cells:
    uint32_t separator
    bint quoted  # in a key of XML: it is in a closing tag
    uint32_t column
    uint64_t prefixes[CUTS]  # hashes of the cell so far, and of it without its last bytes
    uint64_t seeds[LINKS]
    uint32_t sources[SOURCES]
    uint8_t links[COLUMNS][LINKS][2]


cdef inline bint has_keys(const Cells* cells) noexcept nogil:
    return cells.separator in (c':', INDENTED_JSON, XML)


cdef inline bint ends_xml_cell(Cells* cells, uint8_t byte, uint8_t before) noexcept nogil:
    """A value is an element's text or an attribute's. A key is all that lies between two."""
    if cells.column != KEY_COLUMN:
        return byte == (c'"' if cells.quoted else c'<')
    if byte == c'/' or byte == c'<':
        cells.quoted = byte == c'/'
    return (byte == c'>' and not cells.quoted) or (byte == c'"' and before == c'=')


cdef inline bint ends_spaced_cell(Cells* cells, uint8_t byte, uint8_t before) noexcept nogil:
    if cells.separator == XML:
        return ends_xml_cell(cells, byte, before)
    if cells.separator == ALIGNED:
        return byte == c'\n' or (byte == c' ' and before != c' ' and before != c'\n')
    if byte == c'"' and before != c'\\':
        cells.quoted = not cells.quoted
    if cells.column == KEY_COLUMN:
        return byte == c':' and not cells.quoted
    return byte == c'\n' or (byte == c',' and not cells.quoted)


cdef inline bint ends_cell(Cells* cells, uint8_t byte, uint8_t before) noexcept nogil:
    if cells.separator >= INDENTED_JSON:
        return ends_spaced_cell(cells, byte, before)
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
    if not has_keys(cells):
        cells.column = 0 if byte == c'\n' else min(last + 1, COLUMNS - 1u)
    elif last == KEY_COLUMN and (byte == c':' or cells.separator == XML):
        cells.column = cells.sources[1 + CUTS * last] % KEY_COLUMN
    else:
        cells.column = KEY_COLUMN
    cells.quoted = cells.separator == XML and last == KEY_COLUMN and byte == c'"'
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
