# Between bytes: from the variables to each pattern's context, and on to its table line.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.contexts._match cimport Match, follow_match, prefetch_candidate
from skipcts.contexts._patterns cimport Pattern, context_of
from skipcts.contexts._variables cimport CELL, LINE, MATCHES, PHASE, RECENT, SAMPLE, SKELETON
from skipcts.engines.mixing._state cimport (BY_EARLIER_BYTE, BY_LAST_BYTE, BY_LINE_START,
                                            BY_SKELETON, Hint, Shape, State)
from skipcts.native._table cimport Table, extend_hash, table_prefetch


cdef inline int first_pattern(Shape shape) noexcept nogil:
    return 0 if shape.tree else shape.matches


cdef inline void hash_contexts(State* state, Shape shape) noexcept nogil:
    """Find the contexts of the byte that the variables stand at, and ask for their lines."""
    cdef const uint64_t* values = state.variables.values
    cdef const Pattern* pattern = state.kind.patterns
    cdef Table table = state.table
    cdef uint64_t key
    cdef int lane
    for lane in range(first_pattern(shape), shape.lanes):
        key = pattern.seed + (state.upcoming[pattern.parent] if shape.tree and lane else 0)
        key = state.upcoming[lane] = context_of(pattern, key, values)
        table_prefetch(&table, key)
        pattern += 1


cdef inline void hash_lines(State* state, int decision, Shape shape) noexcept nogil:
    """Ask for the lines that serve the rest of a byte, from `decision` on."""
    cdef Table table = state.table
    cdef uint64_t key
    cdef int lane
    for lane in range(first_pattern(shape), shape.lanes):
        key = state.keys[lane] = extend_hash(state.contexts[lane], decision)
        table_prefetch(&table, key)


cdef inline void follow_matches(State* state, Shape shape) noexcept nogil:
    cdef uint64_t summary = 0
    cdef Match* match
    cdef int i
    for i in range(shape.matches):
        match = state.matches + i
        follow_match(match, state.data, state.followed, state.variables.values)
        state.hints[i] = Hint(state.kind.ranks[match.expected], match.strength)
        summary |= <uint64_t>(match.expected | match.strength << 8) << 16 * i
    state.variables.values[<int>MATCHES] = summary


cdef inline void start_byte(State* state, Shape shape) noexcept nogil:
    """Take up the contexts, and select in the weight sets that depend on earlier bytes alone."""
    cdef const uint64_t* values = state.variables.values
    cdef int i
    for i in range(shape.matches):
        prefetch_candidate(state.matches + i, state.data, values)
    for i in range(first_pattern(shape), shape.lanes):
        state.contexts[i] = state.keys[i] = state.upcoming[i]
    if shape.numbers:
        select_by_sample(state.selectors, values[<int>SAMPLE], shape.sets)
    else:
        select_by_bytes(state, shape.sets)


cdef inline void select_by_sample(uint32_t* selectors, uint64_t sample, int sets) noexcept nogil:
    selectors[<int>BY_LAST_BYTE] = <uint8_t>sample  # the place in it
    if sets > BY_SKELETON:
        selectors[<int>BY_SKELETON] = <uint8_t>(sample >> 16) | sample << 6 & 192  # the width
        selectors[<int>BY_EARLIER_BYTE] = <uint8_t>(sample >> 24)  # the last miss
        selectors[<int>BY_LINE_START] = <uint8_t>(sample >> 8)  # the predicted byte


cdef inline void select_by_bytes(State* state, int sets) noexcept nogil:
    cdef const uint64_t* values = state.variables.values
    cdef uint32_t* selectors = state.selectors
    if state.kind.cells:  # the column, and whether the cell is still empty
        selectors[<int>BY_LAST_BYTE] = (<uint8_t>values[<int>CELL]
                                        | (64 if values[<int>CELL] >> 8 == 0 else 0))
    else:
        selectors[<int>BY_LAST_BYTE] = <uint8_t>values[<int>RECENT]
    if sets <= BY_SKELETON:
        return
    if state.kind.wanted >> PHASE & 1:  # in records, the column
        selectors[<int>BY_SKELETON] = <uint8_t>values[<int>PHASE]
    else:
        selectors[<int>BY_SKELETON] = extend_hash(0, values[<int>SKELETON] & 0xFFFFFF) >> 56
    selectors[<int>BY_EARLIER_BYTE] = <uint8_t>(values[<int>RECENT] >> 8)
    selectors[<int>BY_LINE_START] = <uint8_t>(values[<int>LINE] >> 24)
