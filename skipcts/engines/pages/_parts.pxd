# A stretch of the block is coded in parts, which each start with no memory of the bytes before.

from libc.stdint cimport uint32_t

from skipcts.engines.pages._match cimport drop_match
from skipcts.engines.pages._state cimport Part, State


cdef enum:
    SHORTEST_PART = 1 << 13


cdef inline void start_part(State* state, Part* part, uint32_t start, uint32_t end) noexcept nogil:
    part.position, part.end, part.may_take_over = start, end, True
    part.variables = state.fresh
    if state.kind.cells != NULL:
        part.cells = state.kind.cells[0]
        part.variables.cells = &part.cells
    drop_match(state, &part.match)


cdef inline bint take_over(State* state, Part* idle) noexcept nogil:
    """Give an idle part the second half of the most that any other has left, if that is enough."""
    cdef Part* busiest = state.parts[0]
    cdef int k
    for k in range(1, state.part_count):
        if state.parts[k].end - state.parts[k].position > busiest.end - busiest.position:
            busiest = state.parts[k]
    cdef uint32_t half = (busiest.end - busiest.position) // 2
    idle.may_take_over = half >= SHORTEST_PART
    if idle.may_take_over:
        busiest.end -= half
        start_part(state, idle, busiest.end, busiest.end + half)
    return idle.may_take_over
