# From the variables to each context's hash, and on to its line of the table.

from libc.stdint cimport uint32_t

from skipcts.engines.pages._state cimport (HEADER_LANE, LINE_STATES, LINE_WORDS, Lookup, Part,
                                           Shape, State, Word)
from skipcts.native._csrc cimport prefetch
from skipcts.native._lanes cimport (i_add, i_all, i_and, i_equal, i_gather, i_greater, i_left,
                                    i_load, i_or, i_right, i_select, i_signs, i_store, ints)
from skipcts.native._shorts cimport i_lookup, i_mul, i_xor


cdef enum:
    CHECK_MASK = 0xFF00
    LEAF_SHIFT = 4


cdef inline ints folded(ints hashes) noexcept nogil:
    return i_xor(hashes, i_right(hashes, 16))


cdef inline void ask_for_lines(State* state, Part* part, ints hashes, Shape shape) noexcept nogil:
    """Start to fetch them. The other parts have their turns before these are needed."""
    cdef int i
    i_store(part.hashes, hashes)
    cdef ints scaled = i_mul(i_right(hashes, 4), i_all(state.sixteenths))
    i_store(part.lines, i_left(i_right(scaled, state.line_shift), 3))
    for i in range(shape.contexts):
        prefetch(state.table + (<volatile uint32_t*>part.lines)[i])
    if shape.tree:
        i_store(part.ratios, i_right(hashes, state.ratio_shift))
        for i in range(shape.contexts - 1):
            prefetch(state.ratios + (<volatile uint32_t*>part.ratios)[i])


cdef inline void hash_contexts(State* state, Part* part, Shape shape) noexcept nogil:
    """For the root page of the byte that the variables stand at. Each context has a lane."""
    cdef const uint32_t* halves = <uint32_t*>part.variables.values
    cdef const Word* word = state.kind.words
    cdef uint32_t[8] root_lane = [~0u, 0, 0, 0, 0, 0, 0, 0]
    cdef ints seen, hashes = i_load(state.kind.seeds)
    for _ in range(state.kind.word_count):
        seen = i_and(i_all(halves[word.number]), i_load(word.masks))
        hashes = i_add(hashes, folded(i_mul(seen, i_all(word.multiplier))))
        word += 1
    part.page = 0
    if shape.tree:  # each part has its own root, which follows the data closely
        hashes = i_add(hashes, i_and(i_all(part.number), i_load(root_lane)))
    ask_for_lines(state, part, folded(i_mul(hashes, i_all(0x846CA68Bu))), shape)


cdef inline void turn_page(State* state, Part* part, uint32_t page, Shape shape) noexcept nogil:
    part.page = page
    ask_for_lines(state, part, i_add(i_load(part.hashes), i_all(0x9E3779B9u * page)), shape)


cdef inline uint32_t find_lines(State* state, const Part* part, Shape shape) noexcept nogil:
    """Return how many have their line. With two ways, one that has not replaces the younger."""
    cdef Lookup* lookup = &state.lookup
    cdef const uint32_t* header_words = state.table + HEADER_LANE // 2
    cdef int width = 4 if shape.contexts <= 4 else 8
    cdef ints lines = i_load(part.lines), state_mask = i_all(LINE_STATES - 1)
    cdef ints checks = i_and(i_left(i_load(part.hashes), 8), i_all(CHECK_MASK))
    cdef ints headers = i_gather(header_words, part.lines, width)
    cdef ints found = i_equal(i_and(headers, i_all(CHECK_MASK)), checks)
    cdef ints others, found_other, use_other
    if shape.rich:
        i_store(lookup.lines, i_xor(lines, i_all(LINE_WORDS)))
        others = i_gather(header_words, lookup.lines, width)
        found_other = i_equal(i_and(others, i_all(CHECK_MASK)), checks)
        use_other = i_greater(i_and(headers, state_mask), i_and(others, state_mask))
        use_other = i_and(i_or(use_other, found_other), i_xor(found, i_all(~0u)))
        lines = i_xor(lines, i_and(use_other, i_all(LINE_WORDS)))
        headers, found = i_select(use_other, others, headers), i_or(found, found_other)
    headers = i_and(headers, found)
    i_store(lookup.lines, lines)
    i_store(lookup.sources, i_select(found, lines, i_all(state.blank_line)))
    i_store(lookup.checks, checks)
    if shape.tree:
        i_store(lookup.ratios, i_load(part.ratios))
    i_store(lookup.states, i_and(headers, state_mask))
    i_store(lookup.last_leaves, i_and(i_right(headers, LEAF_SHIFT), i_all(15)))
    return state.bit_counts[i_signs(found) & (1 << shape.contexts) - 1]


cdef inline ints next_headers(const State* state, uint32_t leaf) noexcept nogil:
    cdef const Lookup* lookup = &state.lookup
    cdef ints states = i_load(lookup.states)
    cdef ints same = i_equal(i_load(lookup.last_leaves), i_all(leaf))
    states = i_select(same, i_lookup(state.after_same, states), i_lookup(state.after_other, states))
    return i_or(i_or(i_load(lookup.checks), states), i_all(leaf << LEAF_SHIFT))
