# The match: the last place where the recent bytes occurred predicts the next one.
#
# A search takes three bytes, so that nothing waits for memory. The first asks for an entry of the
# index, the second reads it and asks for the candidate's bytes, and the third compares those.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.engines.pages._state cimport MAX_MISSES, NO_BYTE, Match, State, Trust
from skipcts.native._csrc cimport leading_zeros, load64_swapped, prefetch


cdef inline void drop_search(State* state, Match* match) noexcept nogil:
    match.entry, match.candidate = &state.no_entry, 0


cdef inline void drop_match(State* state, Match* match) noexcept nogil:
    match.place, match.trust, match.expected = 0, &state.trusts[MAX_MISSES + 1][0], NO_BYTE
    drop_search(state, match)


cdef inline uint32_t* entry_for(State* state, const uint64_t* recent) noexcept nogil:
    cdef const uint64_t* masks = state.kind.hashed
    cdef uint64_t hash = (recent[0] & masks[0]) + (recent[1] & masks[1]) * 0x2545F491u
    return state.index + (hash * 0x9E3779B97F4A7C15ULL >> state.index_shift)


cdef inline void expect(const State* state, Match* match) noexcept nogil:
    match.expected = state.seen[match.place] + match.trust.no_byte


cdef inline uint32_t common_length(const uint8_t* candidate, const uint64_t* recent) noexcept nogil:
    """How many of the bytes before it are the recent ones, up to 15."""
    cdef uint64_t near = load64_swapped(candidate - 8) ^ recent[0]
    cdef uint64_t far = load64_swapped(candidate - 16) ^ recent[1] | 1ULL << 56
    cdef uint64_t first = near | far & -<uint64_t>(near == 0)
    return 8 * (near == 0) + (63 - leading_zeros(first & -first)) // 8


cdef inline void go_on(State* state, Match* match) noexcept nogil:
    """Move past a byte that the gate has coded. Such bytes are in the index already."""
    match.trust = match.trust.next[True]
    match.place += 1
    prefetch(state.seen + match.place + 64)
    drop_search(state, match)
    expect(state, match)


cdef inline void follow_match(State* state, Match* match, bint right, uint32_t position,
                              const uint64_t* recent) noexcept nogil:
    """Move on to `position`. A match survives a few wrong bytes, as edited copies need."""
    cdef uint32_t candidate = match.candidate + 2
    cdef uint32_t common = common_length(state.seen + candidate, recent)
    # Both outcomes are written down and one is read, since the choice cannot be guessed.
    cdef const Trust* trusts[2]
    cdef uint32_t places[2]
    trusts[False], places[False] = match.trust.next[right], match.place + 1
    trusts[True], places[True] = &state.trusts[0][common], candidate
    cdef bint better = (common >= trusts[False].bar) & (candidate != places[False])
    match.trust, match.place = trusts[better], places[better]
    state.no_entry = 0
    match.candidate, match.entry[0] = match.entry[0], position - 1
    prefetch(state.seen + match.candidate - 14)
    prefetch(state.seen + match.candidate + 8)
    match.entry = entry_for(state, recent)
    prefetch(match.entry)
    expect(state, match)
