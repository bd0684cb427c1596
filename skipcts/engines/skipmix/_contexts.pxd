# Between bytes: from the variables to each pattern's context, and on to its table line.

from libc.stdint cimport uint8_t, uint64_t

from skipcts.engines.skipmix._match cimport Match, follow_match, prefetch_candidate
from skipcts.engines.skipmix._state cimport Hint, Pattern, Shape, State
from skipcts.engines.skipmix._variables cimport CELL, LINE, MATCHES, PHASE, RECENT, SAMPLE, SKELETON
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
        key = extend_hash(key, values[pattern.variables[0]] & pattern.masks[0])
        if pattern.terms > 1:
            key = extend_hash(key, values[pattern.variables[1]] & pattern.masks[1])
            if pattern.terms > 2:
                key = extend_hash(key, values[pattern.variables[2]] & pattern.masks[2])
        state.upcoming[lane] = key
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
    state.selectors[4] = <uint8_t>values[<int>RECENT]
    if shape.numbers:
        state.selectors[4] = <uint8_t>values[<int>SAMPLE]
    elif state.kind.cells:
        state.selectors[4] = <uint8_t>values[<int>CELL] | 64 * (values[<int>CELL] >> 8 == 0)
    if shape.sets > 5:
        state.selectors[5] = (<uint8_t>values[<int>PHASE] if state.kind.wanted >> PHASE & 1 else
                              extend_hash(0, values[<int>SKELETON] & 0xFFFFFF) >> 56)
        state.selectors[6] = <uint8_t>(values[<int>RECENT] >> 8)
        state.selectors[7] = <uint8_t>(values[<int>LINE] >> 24)
        if shape.numbers:
            state.selectors[5] = (<uint8_t>(values[<int>SAMPLE] >> 16)
                                  | values[<int>SAMPLE] << 6 & 192)
            state.selectors[6] = <uint8_t>(values[<int>SAMPLE] >> 24)
            state.selectors[7] = <uint8_t>(values[<int>SAMPLE] >> 8)
