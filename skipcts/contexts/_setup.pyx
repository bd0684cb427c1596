"""Turns what a recipe says of a kind into the native state that follows the data."""

from skipcts.contexts._cells cimport COLUMNS, LINKS, SOURCES
from skipcts.contexts._curve cimport MAX_TAPS, NEAR_TAPS, NEGLIGIBLE_VALUE, Curve, Fit
from skipcts.contexts._numbers cimport MAX_CHANNELS, MAX_CURVES
from skipcts.contexts._patterns cimport MAX_TERMS
from skipcts.contexts._variables cimport CELL, FOLLOWER_BITS, LINK_3, VARIABLES, class_of


cdef int set_up_variables(Variables* variables, Arena arena) except -1:
    cdef int byte
    variables.followers = <uint32_t*>arena.allocate(3 * sizeof(uint32_t) << FOLLOWER_BITS)
    for byte in range(256):
        variables.classes[byte] = class_of(byte)
    return 0


cdef int set_up_match(Match* match, Arena arena, int length, size_t memory, size_t data_size,
                      bint dense) except -1:
    """A match that hashes the last `length` bytes, with an index of `memory` bytes."""
    if not (0 < length <= 16 and data_size < 1 << 30):
        raise ValueError("the match's length or the block's size is out of range")
    match.size = memory // sizeof(uint32_t) + 1
    match.places = match.pending = <uint32_t*>arena.allocate(match.size * sizeof(uint32_t), dense)
    match.spare_bits = 2 ** 32 - (1 << int(data_size).bit_length())
    match.masks[1], match.masks[0] = divmod(256 ** <object>length - 1, 2 ** 64)
    return 0


cdef int set_up_pattern(Pattern* pattern, terms) except -1:
    """All but its seed and its parent."""
    cdef int term
    pattern.terms = len(terms)
    for term, (variable, mask) in enumerate(terms):
        if term >= MAX_TERMS or not 0 <= variable < VARIABLES:
            raise ValueError("a pattern is invalid")
        pattern.variables[term], pattern.masks[term] = variable, mask
    return 0


cdef uint32_t variables_of(kind) except? 0:
    """A bit for each variable that must be followed for this kind."""
    if not (0 < kind.stride < 1 << 16 and 0 < kind.far < 1 << 16):
        raise ValueError("a stride is out of range")
    used = {variable for pattern in kind.patterns for variable, _ in pattern}
    if kind.columns:
        used.add(CELL)
    else:
        used -= set(range(CELL, LINK_3 + 1))
    return sum([1 << variable for variable in used])


cdef Numbers* new_numbers(Arena arena, described, ranks) except NULL:
    cdef Numbers* numbers = <Numbers*>arena.allocate(sizeof(Numbers))
    cdef Curve* curve
    cdef int i, tap
    if not (0 < described.channels <= MAX_CHANNELS and 0 < len(described.curves) <= MAX_CURVES
            and 0 < ranks.width <= 8 and (ranks.width in (4, 8) or not ranks.floating)):
        raise ValueError("the numbers are beyond the engine's limits")
    numbers.width, numbers.floating = ranks.width, ranks.floating
    numbers.channels, numbers.curve_count = described.channels, len(described.curves)
    numbers.is_fenced = described.is_fenced
    numbers.base = 1ULL << 8 * numbers.width - 1
    for i, (taps, memory, interval, locality) in enumerate(described.curves):
        if not (0 < len(taps) <= MAX_TAPS and 0 < min(taps) <= max(taps) < 1 << 24):
            raise ValueError("a curve's taps are out of range")
        curve = numbers.curves + i
        for tap in range(len(taps)):
            curve.taps[tap] = taps[tap]
        for tap in range(min(len(taps), NEAR_TAPS)):
            curve.nearness[tap] = 1.0 / (tap + 3)
            curve.total_nearness += curve.nearness[tap]
        curve.count, curve.interval, curve.locality = len(taps), interval, locality / 8.0
        curve.fading, curve.ring_mask = 1 - 1.0 / (1 << memory), (1 << max(taps).bit_length()) - 1
        curve.fits = <Fit*>arena.allocate(numbers.channels * sizeof(Fit))
        curve.errors = <float*>arena.allocate((curve.ring_mask + 1) * sizeof(float))
    return numbers


cdef Cells* new_cells(Arena arena, columns) except NULL:
    cdef Cells* cells = <Cells*>arena.allocate(sizeof(Cells))
    cdef int column, link
    cells.separator = columns.separator
    for column, pairs in columns.links:
        for link, pair in enumerate(pairs):
            if not (0 <= column < COLUMNS and link < LINKS and max(pair) < SOURCES):
                raise ValueError("a link is out of range")
            cells.links[column][link][0], cells.links[column][link][1] = pair
    return cells


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"NEGLIGIBLE_VALUE": NEGLIGIBLE_VALUE}
