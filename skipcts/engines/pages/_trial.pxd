# Tries one more node on a sample: its estimator runs by itself, from its parent's logits, and the
# parent weighs it against all its other choices together.

from libc.math cimport fabsf
from libc.stdint cimport int64_t, uint16_t, uint32_t
from libc.string cimport memcpy

from skipcts.engines.pages._lines cimport CHECK_MASK, LEAF_SHIFT
from skipcts.engines.pages._nodes cimport learn_node, node_logits
from skipcts.engines.pages._state cimport (HEADER_LANE, LANES, LINE_STATES, LINE_WORDS, LOOKAHEAD,
                                           WEIGHT_BITS, Node, Outcome, State, Tree, Trial,
                                           Weights)
from skipcts.engines.pages._step cimport (count_round, error_along, squashed, starts_of, taught,
                                          write_line)
from skipcts.native._csrc cimport prefetch
from skipcts.native._shorts cimport s_load, s_store, shorts


cdef enum:
    BATCH = 32  # steps whose likelihood ratios a double can multiply
    DOUBLE_MANTISSA_BITS = 52
    DOUBLE_EXPONENT_BIAS = 1023
    SWITCHING_BITS = 9  # a parent's switching rate for a trial is 1 in 2 to this power


cdef inline uint32_t* line_of(const State* state, uint32_t hash) noexcept nogil:
    return state.table + LINE_WORDS * ((hash >> 4) * state.sixteenths >> state.line_shift)


cdef inline uint32_t estimate(State* state, const Trial* trial, uint32_t at) noexcept nogil:
    """The width of the leaf that came. The table has one way, and each trial has other hashes."""
    cdef Tree* tree = state.kind.tree
    cdef Outcome outcome = trial.outcomes[at]
    cdef uint16_t* starts = state.tree.nodes[0].starts
    cdef uint32_t* line = line_of(state, trial.child.hashes[at])
    cdef uint32_t check = trial.child.hashes[at] << 8 & CHECK_MASK
    cdef uint32_t header = (<uint16_t*>line)[<int>HEADER_LANE]
    # Masks and indexes stand in for branches that could not be guessed.
    cdef size_t found = -<size_t>(header & CHECK_MASK == check)
    cdef size_t blank = <size_t>(state.table + state.blank_line)
    cdef uint32_t line_state = (header & found) % LINE_STATES
    cdef uint32_t last_leaf = ((header & found) >> LEAF_SHIFT) % LANES
    cdef uint32_t if_same = state.after_same[line_state], if_other = state.after_other[line_state]
    cdef Node node
    node.slots = <uint32_t*>(blank ^ (<size_t>line ^ blank) & found)
    node.last_path = &state.paths[last_leaf]
    node.by_state = &tree.by_state[0][line_state]
    node.by_byte = <Weights*>tree.by_byte + outcome.byte_row
    node.by_earlier_byte = <Weights*>tree.by_earlier_byte + outcome.earlier_row
    cdef shorts above = s_load(trial.parent.logits + at), path = s_load(state.paths + outcome.leaf)
    cdef shorts logits = node_logits(node, above), probabilities = squashed(logits)
    if trial.keep:
        s_store(trial.child.logits + at, logits)
        trial.child.states[at] = line_state
    s_store(starts, starts_of(state, probabilities))
    cdef shorts error = error_along(path, probabilities)
    learn_node(&state.kind.learnt.rates, node, above, error)
    line_state = if_same if outcome.leaf == last_leaf else if_other
    write_line(line, taught(state, s_load(node.slots), error, path),
               check | outcome.leaf << LEAF_SHIFT | line_state)
    return starts[outcome.leaf + 1] - starts[outcome.leaf] + 1


cdef inline float weigh(const Trial* trial, uint32_t at, float width) noexcept nogil:
    """Equations 4 and 5. Return the factor by which the root's width for the leaf would grow."""
    cdef float* weight = trial.weights + (trial.parent.hashes[at] >> 32 - WEIGHT_BITS)
    cdef float[2] shares = [trial.prior, weight[0]]
    cdef float share = shares[trial.parent.states[at] != 0]
    cdef float rate = 1.0 / (1 << SWITCHING_BITS)
    cdef float own = share * trial.parent.reach[at] * width
    cdef float change = own - share * trial.parent.part[at]
    weight[0] = rate + (<float>1 - <float>2 * rate) * own / (trial.parent.part[at] + change)
    if trial.keep:
        trial.child.reach[at], trial.child.part[at] = share * trial.parent.reach[at], own
    return fabsf(<float>1 + change / trial.whole[at])  # rounding must not make it negative


cdef inline int take_exponent(double* value) noexcept nogil:
    """Scale a positive number into [1, 2), and return the power of two that it had."""
    cdef int64_t bits
    memcpy(&bits, value, sizeof(bits))
    cdef int64_t exponent = (bits >> DOUBLE_MANTISSA_BITS) - DOUBLE_EXPONENT_BIAS
    bits -= exponent * (1LL << DOUBLE_MANTISSA_BITS)  # C cannot shift a negative number left
    memcpy(value, &bits, sizeof(bits))
    return exponent


cdef inline double try_node(State* state, const Trial* trial) noexcept nogil:
    """About the bits that it would save. No library's logarithm may sway the plan."""
    cdef Trial local = trial[0]  # the compiler can keep a copy in registers
    cdef double ratio = 1, bits = 0
    cdef uint32_t at
    state.kind.learnt.rounds = 0
    for at in range(local.steps):
        prefetch(line_of(state, local.child.hashes[at + LOOKAHEAD]))
        count_round(state)
        ratio *= weigh(&local, at, estimate(state, &local, at))
        if at % BATCH == BATCH - 1:
            bits += take_exponent(&ratio)
    bits += take_exponent(&ratio)
    return bits + ratio - 1
