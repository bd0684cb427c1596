# The estimator at each node of the fitted lattice:
#
#     logit = w0 * its parent's logit + w1 * the logit of its own counts + bias
#
# Each node learns its weights from its own error, so the recursion above it is no part of this.

from libc.stdint cimport uint32_t

from skipcts.engines._recursion cimport JUMPS, NODES
from skipcts.engines.mixing._slots cimport LOGIT_UNIT, flip_half, in_bits, probability_in, stretch
from skipcts.engines.mixing._tree_state cimport (COUNT_BITS, HISTORY_BITS, PROBABILITY_BITS,
                                                 PROBABILITY_SHIFT, RATIO_SHIFT, SHARED_SETS,
                                                 SLOT_STATES, WEIGHTS, Tree, TreeStep, TreeTuning)
from skipcts.native._lanes cimport (FLOAT_ONE, f_add, f_all, f_div, f_from_bits, f_from_ints,
                                    f_load, f_load_quads, f_lookup, f_max, f_min, f_mul, f_permute,
                                    f_select, f_store, f_store_quads, f_sub, floats, i_add, i_all,
                                    i_and, i_equal, i_greater, i_left, i_load, i_min, i_or, i_right,
                                    i_select, i_store, i_sub, i_truncate, ints)


cdef enum:
    LARGEST_LOGIT = 20
    LAST_COUNT = (1 << COUNT_BITS) - 1
    HISTORIES = 1 << HISTORY_BITS


cdef inline ints count_of(ints slots) noexcept nogil:
    return i_and(i_right(slots, HISTORY_BITS), i_all(LAST_COUNT))


cdef inline ints probability_bits(ints slots) noexcept nogil:
    return flip_half(i_left(slots, 32 - RATIO_SHIFT))


cdef inline ints state_of(ints slots) noexcept nogil:
    """A young slot's whole history under a leading 1; an older one's, and whether it is full."""
    cdef ints count = count_of(slots), history = i_and(slots, i_all(HISTORIES - 1))
    cdef ints lead = i_truncate(f_from_bits(i_add(i_left(count, 23), i_all(FLOAT_ONE))))
    cdef ints old = i_select(i_equal(count, i_all(LAST_COUNT)), i_all(3 * HISTORIES),
                             i_all(2 * HISTORIES))
    return i_or(i_select(i_greater(count, i_all(HISTORY_BITS)), old, lead), history)


cdef inline floats squashed(floats logits) noexcept nogil:
    """1 / (1 + 2^-logit), with the power taken as linear between whole numbers."""
    cdef ints power = i_sub(i_all(FLOAT_ONE), i_truncate(f_mul(logits, f_all(<int>LOGIT_UNIT))))
    return f_div(f_all(1), f_add(f_all(1), f_from_bits(power)))


cdef inline floats held(floats logits) noexcept nogil:
    return f_min(f_max(logits, f_all(-<int>LARGEST_LOGIT)), f_all(<int>LARGEST_LOGIT))


cdef inline floats estimate(const Tree* tree, TreeStep* step, ints slots, uint32_t opinion,
                            float above_root) noexcept nogil:
    """Every node's probability of a 1. The root's parent is a curve's logit, or 0."""
    cdef uint32_t[NODES] lanes = [0, 1, 2, 3, 4, 5, 6, 7]
    cdef floats weights[WEIGHTS + 1]
    cdef ints jump, can_jump
    cdef int i, s
    cdef ints states = i_add(state_of(slots), i_all(opinion * SLOT_STATES))
    i_store(step.states, i_left(i_add(i_left(states, 3), i_load(lanes)), 2))
    f_load_quads(tree.by_state, step.states, weights)
    for i in range(WEIGHTS):
        for s in range(SHARED_SETS):
            weights[i] = f_add(weights[i], f_load(step.shared[s] + NODES * i))
    cdef floats own = in_bits(stretch(probability_bits(slots), PROBABILITY_BITS))

    # Each logit is scale * an ancestor's + offset. Composing these reaches the root in three steps.
    cdef floats scale = weights[0], offset = f_add(f_mul(weights[1], own), weights[2])
    for i in range(JUMPS):
        jump, can_jump = i_load(tree.branches.jumps[i]), i_load(tree.branches.can_jump[i])
        offset = f_select(can_jump, f_add(offset, f_mul(scale, f_permute(offset, jump))), offset)
        scale = f_select(can_jump, f_mul(scale, f_permute(scale, jump)), scale)
    cdef floats logits = held(f_add(offset, f_mul(scale, f_all(above_root))))
    jump, can_jump = i_load(tree.branches.jumps[0]), i_load(tree.branches.can_jump[0])
    f_store(step.inputs[0], f_select(can_jump, f_permute(logits, jump), f_all(above_root)))
    f_store(step.inputs[1], own)
    return squashed(logits)


cdef inline void train(const Tree* tree, const TreeStep* step, uint32_t bit) noexcept nogil:
    """One step of gradient descent on each node's own log loss."""
    cdef const TreeTuning* tuning = &tree.tuning
    cdef floats weights[WEIGHTS + 1]
    cdef floats gradients[WEIGHTS]
    cdef floats rate, error = f_sub(f_from_ints(i_all(bit)), f_load(step.stop))
    cdef float* shared
    cdef float uses
    cdef int i, s
    for i in range(WEIGHTS):
        gradients[i] = f_mul(error, f_all(tuning.rates[i]))
        if i < 2:
            gradients[i] = f_mul(gradients[i], f_load(step.inputs[i]))
    f_load_quads(tree.by_state, step.states, weights)
    rate = f_div(f_all(tuning.boost), f_add(weights[<int>WEIGHTS], f_all(tuning.patience)))
    rate = f_add(rate, f_all(tuning.rate))
    for i in range(WEIGHTS):
        weights[i] = f_add(weights[i], f_mul(rate, gradients[i]))
    weights[<int>WEIGHTS] = f_add(weights[<int>WEIGHTS], f_all(1))
    f_store_quads(tree.by_state, step.states, weights)
    for s in range(SHARED_SETS):
        shared = step.shared[s]
        uses = shared[NODES * WEIGHTS]
        shared[NODES * WEIGHTS] = uses + <float>1
        rate = f_all(tuning.shared_rate + tuning.shared_boost / (uses + tuning.shared_patience))
        for i in range(WEIGHTS):
            f_store(shared + NODES * i,
                    f_add(f_load(shared + NODES * i), f_mul(rate, gradients[i])))


cdef inline ints counted(const TreeTuning* tuning, const TreeStep* step,
                         uint32_t bit) noexcept nogil:
    """The slots once they have counted `bit`, without their ratios."""
    cdef ints slots = i_load(step.slots), count = count_of(slots)
    cdef floats half = f_all(0.5)
    cdef floats inherited = f_add(half, f_mul(f_sub(f_load(step.stop), half),
                                              f_all(tuning.inheritance)))
    cdef floats p = f_select(i_equal(count, i_all(0)), inherited,
                             probability_in(probability_bits(slots), PROBABILITY_BITS))
    cdef floats size = f_select(i_greater(count, i_all(7)), f_lookup(tuning.steps + 8, count),
                                f_lookup(tuning.steps, count))
    p = f_add(p, f_mul(size, f_sub(f_from_ints(i_all(bit)), p)))
    cdef int top = (1 << PROBABILITY_BITS) - 1
    cdef ints level = i_min(i_truncate(f_mul(p, f_all(top + 1))), i_all(top))
    level = i_left(i_and(i_add(level, i_all(top // 2 + 1)), i_all(top)), PROBABILITY_SHIFT)
    count = i_left(i_min(i_add(count, i_all(1)), i_all(LAST_COUNT)), HISTORY_BITS)
    return i_or(i_or(level, count), i_and(i_or(i_left(slots, 1), i_all(bit)), i_all(HISTORIES - 1)))
