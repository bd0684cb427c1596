"""Finds the cells that name a table's columns, as the models divide them."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from skipcts.contexts._cells cimport KEY_COLUMN, LINKS, Cells, follow_cells, has_keys


def labelled_cells(bytes data not None, uint32_t separator):
    """By column: its first cell, or in records its first key."""
    cdef Cells cells
    cdef uint64_t values[1 + LINKS]
    cdef uint32_t column
    cdef uint8_t byte, before = 0
    cdef Py_ssize_t position = 0, start = 0
    memset(&cells, 0, sizeof(cells))
    cells.separator, found = separator, {}
    for byte in data:
        column = cells.column
        if follow_cells(&cells, byte, before, values):
            if not has_keys(&cells):
                found.setdefault(column, data[start:position])
            elif cells.column != KEY_COLUMN:
                found.setdefault(cells.column, data[start:position])
            start = position + 1
        before = byte
        position += 1
    return found
