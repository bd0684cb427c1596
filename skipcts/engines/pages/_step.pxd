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


cdef inline shorts logits_of(const State* state, const Step* step, Shape shape) noexcept nogil:
    """The weighted sum of the lines, a bias, and the pull towards each hinted leaf."""
    cdef const Lookup* lookup = &state.lookup
    cdef const Reliance* reliance
    cdef shorts pull, path, weight, weighted = s_all(0), logits = s_load(step.bias)
    cdef int i
    if not shape.numbers:
        logits = s_add_held(logits, s_load(step.by_last_byte))
        logits = s_add_held(logits, s_load(step.by_expected))
        pull = s_add_held(s_load(step.match_by_gate), s_load(step.match_by_found))
        logits = s_add_held(logits, s_signed(pull, s_load(step.match_path)))
    for i in range(shape.contexts):
        reliance = &state.kind.learnt.by_state[i][lookup.states[i]]
        weight = s_load(&reliance.weight)
        if shape.rich:
            weight = s_add_held(weight, s_load(step.by_found + i))
            weight = s_add_held(weight, s_load(step.by_byte + i))
            path = s_load(state.paths + lookup.last_leaves[i])
            logits = s_add_held(logits, s_signed(s_load(&reliance.last_leaf), path))
        weighted = s_add_held(weighted, s_scale(s_load(state.table + lookup.sources[i]), weight))
    for _ in range(2):  # a weight of 1 is a quarter of ONE
        weighted = s_add_held(weighted, weighted)
    return s_max(s_add_held(logits, weighted), s_all(-<int>ONE))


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


cdef inline void predict(State* state, const Step* step, Shape shape) noexcept nogil:
    """Find where each leaf starts, by Horner's rule. Every leaf gets a width of 1 at least."""
    cdef Lookup* lookup = &state.lookup
    cdef shorts probabilities = squashed(logits_of(state, step, shape))
    cdef shorts zeros = s_sub(s_all(ONE), probabilities)  # unsigned, out of 2^16
    cdef shorts starts = s_and(s_ancestors(zeros, 3), s_load(state.turns + 3))
    starts = within(state, starts, zeros, 2)
    starts = within(state, starts, zeros, 1)
    starts = within(state, starts, zeros, 0)
    s_store(&lookup.probabilities, probabilities)
    s_store(lookup.starts, s_add(s_share(starts, s_all(-<int>LANES)), s_load(&state.leaf_numbers)))


cdef inline void move(Vector* vector, shorts change) noexcept nogil:
    s_store(vector, s_add_held(s_load(vector), change))


cdef inline void learn_weights(State* state, const Step* step, shorts error,
                               Shape shape) noexcept nogil:
    cdef const Rates* rates = &state.kind.learnt.rates
    cdef const Lookup* lookup = &state.lookup
    cdef Reliance* reliance
    cdef shorts slots, path, for_match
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
            move(step.by_byte + i, s_scale(slots, for_byte))
            path = s_load(state.paths + lookup.last_leaves[i])
            move(&reliance.last_leaf, s_signed(for_leaf, path))
    move(step.bias, s_scale(error, s_load(&rates.bias)))
    if not shape.numbers:
        move(step.by_last_byte, s_scale(error, s_load(&rates.by_last_byte)))
        move(step.by_expected, s_scale(error, s_load(&rates.by_expected)))
        for_match = s_signed(s_scale(error, s_load(&rates.match)), s_load(step.match_path))
        move(step.match_by_gate, for_match)
        move(step.match_by_found, for_match)


cdef inline void learn_lines(State* state, const Step* step, shorts error, shorts path,
                             Shape shape) noexcept nogil:
    """Each slot takes a share of the error. Its count, which slows it, grows only on a surprise."""
    cdef const Lookup* lookup = &state.lookup
    cdef uint32_t headers[<int>MAX_CONTEXTS]
    cdef uint32_t* line
    cdef shorts slots, counts, change
    cdef shorts surprised = s_greater(s_abs(error), s_load(&state.kind.large_error))
    cdef shorts highest_counts = s_or(s_and(surprised, s_all(MOST_COUNT)), s_abs(path))
    cdef int i
    error = s_scale(error, s_all(1 << 15 - COUNT_BITS - 1))  # a rate of 128 would take half of it
    i_store(headers, next_headers(state, step.leaf))
    for i in range(shape.contexts):
        slots, line = s_load(state.table + lookup.sources[i]), state.table + lookup.lines[i]
        counts = s_and(slots, s_all(MOST_COUNT))
        change = s_left(s_scale(error, s_lookup(state.kind.tuning.slot_rates, counts)), COUNT_BITS)
        slots = s_sub(slots, s_greater(highest_counts, counts))  # true is -1
        s_store(line, s_add_held(slots, change))
        (<uint16_t*>line)[<int>HEADER_LANE] = (<volatile uint32_t*>headers)[i]


cdef inline void learn(State* state, const Step* step, Shape shape) noexcept nogil:
    """One step of gradient descent for all that the logits came from, along the leaf's path."""
    if step.width >= state.kind.tuning.settled:
        return
    cdef shorts path = s_load(state.paths + step.leaf)
    cdef shorts towards_leaf = s_signed(s_load(&state.lookup.probabilities), path)
    cdef shorts error = s_signed(s_sub(s_all(ONE // 2), s_right(towards_leaf, 1)), path)
    learn_weights(state, step, error, shape)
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
