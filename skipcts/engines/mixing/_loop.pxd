# The loop of both engines: a byte is a few lines, and a line is up to four decisions.

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder, code_bit
from skipcts.contexts._numbers cimport (MAX_CURVES, describe_byte, follow_number, narrow_interval,
                                        open_interval, split_interval)
from skipcts.contexts._variables cimport MATCHES, SAMPLE, follow, wants
from skipcts.engines.mixing._lines cimport (first_pattern, follow_matches, hash_contexts,
                                            hash_lines, start_byte)
from skipcts.engines.mixing._mixer cimport learn, predict
from skipcts.engines.mixing._slots cimport rough_logit, sure_slot
from skipcts.engines.mixing._state cimport (BY_DECISION, BY_MATCH, LINE_LEVELS, STRENGTHS, Shape,
                                            State, Step)
from skipcts.format._bytecode cimport LEAF, Decision
from skipcts.engines.mixing._tree_step cimport learn_tree, predict_tree, switching_rate
from skipcts.native._csrc cimport keep_branch, rarely
from skipcts.native._journal cimport save_bucket
from skipcts.native._table cimport Table, table_claim


cdef inline unsigned ask_matches(State* state, Step* step, int at, int slot,
                                 int matches) noexcept nogil:
    """Aim each match's lane at the slot for its strength and its bit, and return those bits."""
    cdef uint32_t* match_slots = state.kind.learnt.match_slots
    cdef uint32_t strength, bit, index
    cdef unsigned bits = 0
    cdef int i
    match_slots[0] = state.selectors[<int>BY_MATCH] = 0  # both are for a silent match
    for i in range(matches):
        strength = state.hints[i].strength
        bit = state.hints[i].expected >= state.kind.decisions[at].threshold
        index = 4 * (STRENGTHS * i + strength) + 2 * (at == 0) + bit if strength else 0
        state.lines[i] = step.match_lines[i] = match_slots + index - slot
        bits |= bit << i
        if i == 0:
            state.selectors[<int>BY_MATCH] = strength
        if i == 1 and strength:
            state.selectors[<int>BY_MATCH] |= STRENGTHS << (bit ^ bits & 1)
    return bits


cdef inline void silence(State* state, unsigned wrong, int matches) noexcept nogil:
    cdef int i
    for i in range(matches):
        state.hints[i].strength &= (wrong >> i & 1) - 1


cdef inline int code_line(State* state, Coder* coder, int* at, int byte,
                          Shape shape) noexcept nogil:
    """Code the decisions of `byte` that one line serves, moving `at` on. Return their count."""
    cdef Table table = state.table
    cdef const Decision* decision
    cdef Step* step
    cdef float ones[<int>MAX_CURVES]
    cdef unsigned expected, width
    cdef int lane, slot = 1, count = 0
    if rarely(state.journal != NULL):
        for lane in range(first_pattern(shape), shape.lanes):
            save_bucket(state.journal, &table, state.keys[lane])
    for lane in range(first_pattern(shape), shape.lanes):
        state.lines[lane] = table_claim(&table, state.keys[lane]).words
    while True:
        decision, step = state.kind.decisions + at[0], state.steps + count
        step.slot = slot
        if shape.numbers:
            split_interval(state.kind.numbers, decision.threshold, ones)
        if shape.tree:
            expected = state.hints[0].expected >= decision.threshold
            width = predict_tree(state, step, at[0], slot,
                                 rough_logit(ones[0]) if shape.numbers else 0)
        else:
            expected = ask_matches(state, step, at[0], slot, shape.matches)
            state.selectors[<int>BY_DECISION] = at[0]
            if shape.lanes < shape.width * shape.groups:
                state.idle_line[slot] = 0
            for lane in range(state.kind.numbers.curve_count if shape.numbers else 0):
                state.curve_lines[lane][slot] = sure_slot(ones[lane])
            width = predict(state, step, at[0], slot, shape)
        # A real branch lets the CPU guess the bit, and start on the next decision meanwhile.
        if code_bit(coder, width, byte >= decision.threshold):
            keep_branch()
            silence(state, ~expected, shape.matches)
            step.bit, slot, at[0] = 1, 2 * slot + 1, decision.branch[1]
        else:
            silence(state, expected, shape.matches)
            step.bit, slot, at[0] = 0, 2 * slot, decision.branch[0]
        if shape.numbers:
            narrow_interval(state.kind.numbers, decision.threshold, step.bit)
        count += 1
        if count == LINE_LEVELS or at[0] >= LEAF:
            return count


cdef inline void learn_line(State* state, int count, Shape shape) noexcept nogil:
    cdef float rate = switching_rate(state) if shape.tree else 0
    cdef int number, i
    for number in range(count):
        if shape.tree:
            learn_tree(state, state.steps + number, rate)
            continue
        for i in range(shape.matches):
            state.lines[i] = state.steps[number].match_lines[i]
        learn(state, state.steps + number, shape)


cdef inline void pass_byte(State* state, bint matches_last, Shape shape) noexcept nogil:
    """Move the variables past the byte at `position`, and find the next byte's contexts."""
    state.followed = state.position + 1
    follow(&state.variables, state.data, state.followed)
    if shape.numbers:
        follow_number(state.kind.numbers, state.data, state.followed)
        describe_byte(state.kind.numbers, state.data, state.followed,
                      state.variables.values + <int>SAMPLE)
    if not matches_last:
        follow_matches(state, shape)
    hash_contexts(state, shape)


cdef inline void code_shaped(State* state, Coder* coder, Py_ssize_t stop,
                             Shape shape) noexcept nogil:
    # Much of the time goes in waiting for memory, so lines are asked for as soon as they are
    # known: by an encoder a byte early, and otherwise before the update. Matches wait for memory
    # too, so they go last unless a pattern needs them.
    cdef bint matches_last = not wants(&state.variables, MATCHES, MATCHES)
    cdef bint early = matches_last and not (coder.decoding or shape.numbers)
    cdef int at, byte, count, i
    while state.position < stop and not coder.exhausted:
        at, byte = 0, state.kind.ranks[state.data[state.position]]
        if shape.numbers:
            open_interval(state.kind.numbers)
        if early:
            pass_byte(state, matches_last, shape)
        while at < LEAF:
            count = code_line(state, coder, &at, byte, shape)
            for i in range(count if shape.observed else 0):
                state.observe(state.observer, state.steps + i)
            if at < LEAF:
                hash_lines(state, at, shape)
            else:
                if coder.decoding:
                    state.data[state.position] = at - LEAF
                if not early:
                    pass_byte(state, matches_last, shape)
                start_byte(state, shape)
            learn_line(state, count, shape)
        if matches_last:
            follow_matches(state, shape)
        state.position += 1
