"""Turns the descriptions of sources.py into the state that the kernel follows."""

from skipcts.engines.skipmix._cells cimport COLUMNS, LINKS, SOURCES
from skipcts.engines.skipmix._curve cimport MAX_TAPS, NEGLIGIBLE_VALUE, Curve, Fit
from skipcts.engines.skipmix._numbers cimport MAX_CHANNELS, MAX_CURVES


cdef Numbers* new_numbers(Arena arena, described, ranks) except NULL:
    cdef Numbers* numbers = <Numbers*>arena.allocate(sizeof(Numbers))
    cdef Curve* curve
    cdef int i, tap
    if not (0 < described.channels <= MAX_CHANNELS and 0 < len(described.curves) <= MAX_CURVES
            and 0 < ranks.width <= 8 and (ranks.width in (4, 8) or not ranks.floating)):
        raise ValueError("the numbers are beyond the engine's limits")
    numbers.width, numbers.floating = ranks.width, ranks.floating
    numbers.channels, numbers.curve_count = described.channels, len(described.curves)
    numbers.base = 1ULL << 8 * numbers.width - 1
    for i, (taps, memory, interval, locality) in enumerate(described.curves):
        if not (0 < len(taps) <= MAX_TAPS and 0 < min(taps) <= max(taps) < 1 << 24):
            raise ValueError("a curve's taps are out of range")
        curve = numbers.curves + i
        for tap in range(len(taps)):
            curve.taps[tap] = taps[tap]
        curve.count, curve.interval, curve.locality = len(taps), interval, locality / 8.0
        curve.fading, curve.ring_mask = 1 - 1.0 / (1 << memory), (1 << max(taps).bit_length()) - 1
        curve.fits = <Fit*>arena.allocate(numbers.channels * sizeof(Fit))
        curve.errors = <float*>arena.allocate((curve.ring_mask + 1) * sizeof(float))
    return numbers


cdef Cells* new_cells(Arena arena, table) except NULL:
    cdef Cells* cells = <Cells*>arena.allocate(sizeof(Cells))
    cdef int column, link
    cells.separator = table.separator
    for column, pairs in table.links:
        for link, pair in enumerate(pairs):
            if not (0 <= column < COLUMNS and link < LINKS and max(pair) < SOURCES):
                raise ValueError("a link is out of range")
            cells.links[column][link][0], cells.links[column][link][1] = pair
    return cells


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"NEGLIGIBLE_VALUE": NEGLIGIBLE_VALUE}
