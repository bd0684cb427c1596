# One step: the logits of a page's 15 decisions, the chances of its 16 leaves, and the update.

from libc.stdint cimport uint16_t, uint32_t

from skipcts.engines.pages._lines cimport next_headers
from skipcts.engines.pages._state cimport (HEADER_LANE, LANES, MAX_CONTEXTS, ONE, RATES, Learnt,
                                           Lookup, Rates, Reliance, Shape, State, Step, Tuning,
                                           Vector)
from skipcts.native._lanes cimport i_store
from skipcts.native._shorts cimport (s_abs, s_add, s_add_held, s_all, s_ancestors, s_and, s_greater,
                                     s_left, s_load, s_lookup, s_max, s_or, s_right, s_scale,
                                     s_share, s_signed, s_store, s_sub, s_xor, shorts)


cdef enum:
    COUNT_BITS = 4  # the lowest of a slot
    MOST_COUNT = 15
    BOOST_ROUNDS = 64  # between changes of the rates


cdef inline shorts hinted_logits(const State* state, const Step* step, Shape shape) noexcept nogil:
    """Those that need no context: the biases, and the pull towards the match's byte."""
    cdef shorts pull, logits = s_load(step.bias)
    if shape.numbers:
        return logits
    logits = s_add_held(logits, s_load(step.by_last_byte))
    logits = s_add_held(logits, s_load(step.by_expected))
    pull = s_add_held(s_load(step.match_by_gate), s_load(step.match_by_found))
    return s_add_held(logits, s_signed(pull, s_load(state.paths + step.match_leaf)))


cdef inline shorts with_weighted(shorts logits, shorts weighted) noexcept nogil:
    for _ in range(2):  # a weight of 1 is a quarter of ONE
        weighted = s_add_held(weighted, weighted)
    return s_max(s_add_held(logits, weighted), s_all(-<int>ONE))


cdef inline shorts logits_of(const State* state, const Step* step, Shape shape) noexcept nogil:
    """The hints, the weighted sum of the lines, and the pull towards each line's last leaf."""
    cdef const Lookup* lookup = &state.lookup
    cdef const Reliance* reliance
    cdef shorts path, weight, weighted = s_all(0), logits = hinted_logits(state, step, shape)
    cdef int i
    for i in range(shape.contexts):
        reliance = &state.kind.learnt.by_state[i][lookup.states[i]]
        weight = s_load(&reliance.weight)
        if shape.rich:
            weight = s_add_held(weight, s_load(step.by_found + i))
            weight = s_add_held(weight, s_load(state.kind.learnt.by_byte[step.byte_row] + i))
            path = s_load(state.paths + lookup.last_leaves[i])
            logits = s_add_held(logits, s_signed(s_load(&reliance.last_leaf), path))
        weighted = s_add_held(weighted, s_scale(s_load(state.table + lookup.sources[i]), weight))
    return with_weighted(logits, weighted)


cdef inline shorts squashed(shorts logits) noexcept nogil:
    """The less likely side has the chance (1 - |logit|)^8 / 2, which is near the logistic curve."""
    cdef shorts doubt = s_sub(s_all(ONE), s_abs(logits))
    for _ in range(3):
        doubt = s_scale(doubt, doubt)
    return s_signed(s_sub(s_all(ONE), doubt), logits)


cdef inline shorts within(const State* state, shorts starts, shorts zeros,
                          int level) noexcept nogil:
    """From where each leaf starts within a side of its ancestor at this level, to within both."""
    cdef shorts left = s_ancestors(zeros, level), turns = s_load(state.turns + level)
    return s_add(s_share(starts, s_xor(left, turns)), s_and(left, turns))


cdef inline shorts starts_of(const State* state, shorts probabilities) noexcept nogil:
    """Where each leaf starts, out of 2^16, by Horner's rule."""
    cdef shorts zeros = s_sub(s_all(ONE), probabilities)  # unsigned, out of 2^16
    cdef shorts starts = s_and(s_ancestors(zeros, 3), s_load(state.turns + 3))
    starts = within(state, starts, zeros, 2)
    starts = within(state, starts, zeros, 1)
    return within(state, starts, zeros, 0)


cdef inline void set_starts(State* state, shorts starts) noexcept nogil:
    """Every leaf gets a width of 1 at least."""
    starts = s_share(starts, s_all(-<int>LANES))
    s_store(state.lookup.starts, s_add(starts, s_load(&state.leaf_numbers)))


cdef inline void predict_sum(State* state, const Step* step, Shape shape) noexcept nogil:
    cdef shorts probabilities = squashed(logits_of(state, step, shape))
    s_store(&state.lookup.probabilities, probabilities)
    set_starts(state, starts_of(state, probabilities))


cdef inline shorts error_along(shorts path, shorts probabilities) noexcept nogil:
    return s_signed(s_sub(s_all(ONE // 2), s_right(s_signed(probabilities, path), 1)), path)


cdef inline void move(Vector* vector, shorts change) noexcept nogil:
    s_store(vector, s_add_held(s_load(vector), change))


cdef inline void learn_weights(State* state, const Step* step, shorts error,
                               Shape shape) noexcept nogil:
    cdef const Rates* rates = &state.kind.learnt.rates
    cdef const Lookup* lookup = &state.lookup
    cdef Reliance* reliance
    cdef shorts slots, path
    cdef shorts for_state = s_scale(error, s_load(&rates.by_state))
    cdef shorts for_found = s_scale(error, s_load(&rates.by_found))
    cdef shorts for_byte = s_scale(error, s_load(&rates.by_byte))
    cdef shorts for_leaf = s_scale(error, s_load(&rates.last_leaf))
    cdef int i
    for i in range(shape.contexts):
        reliance = &state.kind.learnt.by_state[i][lookup.states[i]]
        slots = s_load(state.table + lookup.sources[i])
        move(&reliance.weight, s_scale(slots, for_state))
        if shape.rich:
            move(step.by_found + i, s_scale(slots, for_found))
            move(state.kind.learnt.by_byte[step.byte_row] + i, s_scale(slots, for_byte))
            path = s_load(state.paths + lookup.last_leaves[i])
            move(&reliance.last_leaf, s_signed(for_leaf, path))


cdef inline void learn_hints(State* state, const Step* step, shorts error,
                             Shape shape) noexcept nogil:
    cdef const Rates* rates = &state.kind.learnt.rates
    cdef shorts for_match
    move(step.bias, s_scale(error, s_load(&rates.bias)))
    if not shape.numbers:
        move(step.by_last_byte, s_scale(error, s_load(&rates.by_last_byte)))
        move(step.by_expected, s_scale(error, s_load(&rates.by_expected)))
        for_match = s_scale(error, s_load(&rates.match))
        for_match = s_signed(for_match, s_load(state.paths + step.match_leaf))
        move(step.match_by_gate, for_match)
        move(step.match_by_found, for_match)


cdef inline shorts taught(const State* state, shorts slots, shorts error,
                          shorts path) noexcept nogil:
    """Each slot takes a share of the error. Its count, which slows it, grows only on a surprise."""
    cdef shorts surprised = s_greater(s_abs(error), s_load(&state.kind.large_error))
    cdef shorts highest_counts = s_or(s_and(surprised, s_all(MOST_COUNT)), s_abs(path))
    cdef shorts counts = s_and(slots, s_all(MOST_COUNT))
    error = s_scale(error, s_all(1 << 15 - COUNT_BITS - 1))  # a rate of 128 would take half of it
    cdef shorts change = s_scale(error, s_lookup(state.kind.tuning.slot_rates, counts))
    slots = s_sub(slots, s_greater(highest_counts, counts))  # true is -1
    return s_add_held(slots, s_left(change, COUNT_BITS))


cdef inline void write_line(uint32_t* line, shorts slots, uint32_t header) noexcept nogil:
    s_store(line, slots)
    (<uint16_t*>line)[<int>HEADER_LANE] = header


cdef inline void learn_lines(State* state, const Step* step, shorts error, shorts path,
                             Shape shape) noexcept nogil:
    cdef const Lookup* lookup = &state.lookup
    cdef uint32_t headers[<int>MAX_CONTEXTS]
    cdef shorts slots
    cdef int i
    i_store(headers, next_headers(state, step.leaf))
    for i in range(shape.contexts):
        slots = taught(state, s_load(state.table + lookup.sources[i]), error, path)
        write_line(state.table + lookup.lines[i], slots, (<volatile uint32_t*>headers)[i])


cdef inline void learn_sum(State* state, const Step* step, Shape shape) noexcept nogil:
    """One step of gradient descent for all that the logits came from, along the leaf's path."""
    cdef shorts path = s_load(state.paths + step.leaf)
    cdef shorts error = error_along(path, s_load(&state.lookup.probabilities))
    learn_weights(state, step, error, shape)
    learn_hints(state, step, error, shape)
    learn_lines(state, step, error, path, shape)


cdef inline void count_round(State* state) noexcept nogil:
    """The rates start high, and fall as the kind's rounds pass."""
    cdef Learnt* learnt = state.kind.learnt
    cdef const Tuning* tuning = &state.kind.tuning
    cdef unsigned long long boost, patience = tuning.patience
    cdef int i
    if learnt.rounds % BOOST_ROUNDS == 0:
        boost = 256 + tuning.boost * patience // (patience + learnt.rounds)
        for i in range(RATES):
            s_store(<Vector*>&learnt.rates + i, s_all(tuning.rates[i] * boost >> 15))
    learnt.rounds += 1
