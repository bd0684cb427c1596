# One binary decision of skipmix: slots, then maps, then the mixer; and their updates.

from libc.stdint cimport int32_t, uint32_t

from skipcts.coding._range_coder cimport CERTAIN
from skipcts.engines.mixing._slots cimport (COUNT_SHIFT, HISTORY_MASK, LOGIT_UNIT, MAP_BITS,
                                            SLOT_BITS, USES_BITS, flip_half, in_bits,
                                            probability_in, slot_count, slot_state, stretch,
                                            towards)
from skipcts.engines.mixing._state cimport (BY_HISTORIES, BY_LAST_BYTE, FINAL_BANDS, LOGIT_STEPS,
                                            MAP_STATES, MAX_LOGIT, MAX_SETS, SELECTOR_VALUES,
                                            SET_HEAD, Shape, State, Step, Tuning)
from skipcts.engines.mixing._switching cimport predict_switched, update_shares
from skipcts.native._csrc cimport rarely
from skipcts.native._lanes cimport (f_add, f_all, f_from_bits, f_from_ints, f_load, f_lookup, f_mul,
                                    f_select, f_store, f_sub, f_sum, f_sum_of_four, floats, i_add,
                                    i_all, i_and, i_collect, i_equal, i_from_bits, i_gather,
                                    i_greater, i_left, i_load, i_min, i_or, i_signs, i_store, i_sub,
                                    i_truncate, ints)


cdef inline uint32_t squash(const State* state, float logit) noexcept nogil:
    """The coder's width for a 0."""
    cdef uint32_t middle = MAX_LOGIT * LOGIT_STEPS
    if rarely(not logit * logit < <float>(MAX_LOGIT * MAX_LOGIT)):
        return state.widths[2 * middle if logit > 0 else 0]
    return state.widths[middle + <uint32_t><int32_t>(logit * <float><int>LOGIT_STEPS)]


cdef inline unsigned read_group(State* state, Step* step, int slot, int group,
                                Shape shape) noexcept nogil:
    """Turn one group's slots into inputs, and return the set of its lanes that have a history."""
    cdef uint32_t[8] lane_maps = [0, MAP_STATES, 2 * MAP_STATES, 3 * MAP_STATES, 4 * MAP_STATES,
                                  5 * MAP_STATES, 6 * MAP_STATES, 7 * MAP_STATES]
    cdef const Tuning* tuning = &state.kind.tuning
    cdef float* features = step.features + 8 * shape.inputs * group
    cdef ints slots = flip_half(i_collect(state.lines + 8 * group, slot, shape.width))
    cdef ints count = slot_count(slots), logit = stretch(slots, SLOT_BITS)
    cdef ints seen = i_greater(count, i_all(0))
    cdef floats margin, confidence = f_lookup(tuning.confidence, i_min(count, i_all(7)))
    confidence = f_mul(confidence, f_all(1.0 / <int>LOGIT_UNIT))
    i_store(step.slots + 8 * group, slots)
    f_store(features, f_mul(f_from_ints(logit), confidence))
    if shape.inputs == 1:
        return i_signs(seen)

    i_store(step.states + 8 * group, i_add(slot_state(slots, count, logit), i_load(lane_maps)))
    cdef ints entries = i_gather(state.kind.learnt.maps + 8 * MAP_STATES * group,
                                 step.states + 8 * group, shape.width)
    if shape.switching:
        i_store(step.entries + 8 * group, entries)
    f_store(features + 8, in_bits(i_and(seen, stretch(entries, MAP_BITS))))
    if shape.inputs > 2:
        margin = f_sub(probability_in(entries, MAP_BITS), f_all(0.5))
        margin = f_mul(margin, f_all(tuning.margin_scale))
        f_store(features + 16, f_from_bits(i_and(seen, i_from_bits(margin))))
    return i_signs(seen)


cdef inline floats weighted(float** weights, const float* features, int i, int sets) noexcept nogil:
    """The products of the eight features at `i` with the sum of their selected weights."""
    cdef floats weight = f_load(weights[0] + i)
    cdef int s
    for s in range(1, sets):
        weight = f_add(weight, f_load(weights[s] + i))
    return f_mul(weight, f_load(features + i))


cdef inline float corrected(const State* state, Step* step, int at, float logit,
                            int finals) noexcept nogil:
    """The final maps. Each adds what it has learnt: by the logit itself, and by the last byte."""
    cdef float edge = FINAL_BANDS // 4 - 1
    cdef int band = <int>(min(max(logit, -edge), edge) * <float>2 + <float>(FINAL_BANDS // 2))
    step.finals[0] = state.kind.learnt.finals[0] + FINAL_BANDS * at + band
    logit += step.finals[0][0]
    if finals > 1:
        step.finals[1] = (state.kind.learnt.finals[1]
                          + SELECTOR_VALUES * state.selectors[<int>BY_LAST_BYTE] + at)
        logit += step.finals[1][0]
    return logit


cdef inline uint32_t predict(State* state, Step* step, int at, int slot,
                             Shape shape) noexcept nogil:
    """The coder's width for a 0."""
    cdef float* weights[MAX_SETS]
    cdef unsigned seen = read_group(state, step, slot, 0, shape)
    cdef uint32_t selector
    cdef int group, s, i
    for group in range(1, shape.groups):
        read_group(state, step, slot, group, shape)
    weights[0] = step.weights[0] = state.kind.learnt.sets[0] + <int>SET_HEAD
    for s in range(1, shape.sets):
        selector = seen if s == BY_HISTORIES else state.selectors[s]
        weights[s] = state.kind.learnt.sets[s] + selector * state.set_size + <int>SET_HEAD
        step.weights[s] = weights[s]
    cdef floats products = weighted(weights, step.features, 0, shape.sets)
    for i in range(8, 8 * shape.inputs * shape.mixed_groups, 8):
        products = f_add(products, weighted(weights, step.features, i, shape.sets))
    cdef float logit = f_sum_of_four(products) if shape.width == 4 else f_sum(products)
    if shape.switching:
        logit = (logit if state.mixing else <float>0) + predict_switched(state, step, seen)
    if shape.finals:
        logit = corrected(state, step, at, logit, shape.finals)
    cdef uint32_t width = squash(state, logit)
    step.logit = logit
    step.probability = <float><int32_t>(CERTAIN - width) * <float>(1.0 / <int>CERTAIN)
    return width


cdef inline void update_maps(State* state, const Step* step, int group, int width) noexcept nogil:
    cdef const Tuning* tuning = &state.kind.tuning
    cdef uint32_t* maps = state.kind.learnt.maps + 8 * MAP_STATES * group
    cdef uint32_t words[8]
    cdef int lane
    # Read afresh, because an earlier decision of this line may have had the same state.
    cdef ints entries = i_gather(maps, step.states + 8 * group, width)
    cdef ints uses = i_and(entries, i_all((1 << USES_BITS) - 1))
    cdef floats move = towards(step.bit, probability_in(entries, MAP_BITS), uses, tuning.map_delay)
    entries = i_add(entries, i_left(i_truncate(f_mul(move, f_all(1 << MAP_BITS))), USES_BITS))
    i_store(words, i_sub(entries, i_greater(i_all(tuning.map_limit), uses)))  # true is -1
    for lane in range(width):
        maps[step.states[8 * group + lane]] = words[lane]


cdef inline void update_slots(State* state, const Step* step, int group, int width) noexcept nogil:
    cdef const Tuning* tuning = &state.kind.tuning
    cdef uint32_t words[8]
    cdef float half = 0.5
    cdef int lane, slot = step.slot
    cdef ints slots = i_load(step.slots + 8 * group), count = slot_count(slots)
    cdef floats inherited = f_all(half + (step.probability - half) * tuning.inheritance)
    cdef floats p = f_select(i_equal(count, i_all(0)), inherited, probability_in(slots, SLOT_BITS))
    p = f_add(p, towards(step.bit, p, count, tuning.slot_delay))
    cdef ints level = i_min(i_truncate(f_mul(p, f_all(1 << SLOT_BITS))), i_all(0xFFFF))
    cdef ints history = i_or(i_and(i_left(slots, 1), i_all(HISTORY_MASK)), i_all(step.bit))
    count = i_min(i_add(count, i_all(1)), i_all(tuning.slot_limit))
    i_store(words, i_or(flip_half(i_left(level, 32 - SLOT_BITS)),
                        i_or(i_left(count, COUNT_SHIFT), history)))
    for lane in range(width):
        state.lines[8 * group + lane][slot] = words[lane]


cdef inline floats common_part(const Tuning* tuning, const float* features,
                               int count) noexcept nogil:
    """The inputs mostly agree, so plain gradient descent overshoots in the direction that they
    share. Taking most of their mean out of the gradient lets the other directions learn faster.
    """
    cdef floats total = f_load(features)
    cdef int i
    for i in range(8, count, 8):
        total = f_add(total, f_load(features + i))
    return f_all(tuning.common_share / <float>count * f_sum(total))


cdef inline void update_weights(const Tuning* tuning, const Step* step, float error,
                                Shape shape) noexcept nogil:
    """One step of gradient descent on the log loss."""
    cdef float* weights[MAX_SETS]
    cdef floats moves[MAX_SETS]
    cdef floats features
    cdef float uses
    cdef int s, i, count = 8 * shape.inputs * shape.mixed_groups
    cdef floats common = common_part(tuning, step.features, count) if shape.inputs > 1 else f_all(0)
    for s in range(shape.sets):
        weights[s] = step.weights[s]
        uses = weights[s][-<int>SET_HEAD]
        weights[s][-<int>SET_HEAD] = uses + <float>1
        moves[s] = f_all(error * (tuning.rate[s] + tuning.boost[s] / (uses + tuning.patience[s])))
    for i in range(0, count, 8):
        features = f_sub(f_load(step.features + i), common)
        for s in range(shape.sets):
            f_store(weights[s] + i, f_add(f_load(weights[s] + i), f_mul(moves[s], features)))


cdef inline void learn(State* state, const Step* step, Shape shape) noexcept nogil:
    cdef float error = <float>step.bit - step.probability, miss = abs(error)
    cdef int group, final
    if miss < state.kind.tuning.settled_error:
        return
    for group in range(shape.groups):
        update_slots(state, step, group, shape.width)
        if shape.inputs > 1:
            update_maps(state, step, group, shape.width)
    for final in range(shape.finals):
        step.finals[final][0] += state.kind.tuning.final_rate[final] * error
    if shape.switching:
        update_shares(state, step, error)
    if miss >= state.kind.tuning.negligible_error:
        update_weights(&state.kind.tuning, step, error, shape)
