# One binary decision of the fitted lattice: its estimators, under the recursion.

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport zero_width
from skipcts.engines._recursion cimport NODES, masses_of, switched
from skipcts.engines.mixing._estimator cimport counted, estimate, train
from skipcts.engines.mixing._state cimport BY_LAST_BYTE, State, Step
from skipcts.engines.mixing._tree_state cimport (RATIO_SHIFT, RATIO_STEP_BITS, SHARED_SIZE, Tree,
                                                 TreeStep)
from skipcts.native._lanes cimport (f_all, f_from_bits, f_load, f_mul, f_store, f_sub, f_sum,
                                    floats, i_add, i_all, i_and, i_clamp, i_collect, i_left, i_load,
                                    i_or, i_permute, i_right_signed, i_select, i_store, ints)


cdef inline floats ratios_of(const State* state, ints slots, int slot) noexcept nogil:
    """For each node, beta / alpha of its parent's choice of it."""
    cdef const Tree* tree = state.kind.tree
    cdef ints holders = i_permute(slots, i_load(tree.branches.jumps[0]))
    cdef int skip
    for skip in range(tree.skips):
        holders = i_select(i_load(tree.is_skip[skip]), i_all(state.lines[NODES + skip][slot]),
                           holders)
    cdef ints steps = i_left(i_right_signed(holders, RATIO_SHIFT), RATIO_STEP_BITS)
    return f_from_bits(i_add(i_load(tree.branches.priors), steps))


cdef inline uint32_t predict_tree(State* state, Step* decision, int at, int slot,
                                  float above_root) noexcept nogil:
    """The coder's width for a 0: the root's mixture, with nothing after it."""
    cdef const Tree* tree = state.kind.tree
    cdef TreeStep* step = &decision.tree
    cdef uint32_t strength = state.hints[0].strength
    cdef uint32_t expected = state.hints[0].expected >= state.kind.decisions[at].threshold
    cdef ints slots = i_collect(state.lines, slot, NODES)
    i_store(step.slots, slots)
    step.shared[0] = tree.shared[0] + SHARED_SIZE * state.selectors[<int>BY_LAST_BYTE]
    step.shared[1] = tree.shared[1] + SHARED_SIZE * (2 * strength + expected if strength else 0)
    step.shared[2] = tree.shared[2] + SHARED_SIZE * at
    cdef floats stop = estimate(tree, step, slots, 1 + expected if strength else 0, above_root)
    cdef floats mass = masses_of(&tree.branches, ratios_of(state, slots, slot))
    f_store(step.stop, stop)
    f_store(step.mass, mass)
    decision.probability = f_sum(f_mul(mass, stop))
    return zero_width(decision.probability)


cdef inline ints new_ratios(const Tree* tree, const TreeStep* step, uint32_t bit,
                            float rate) noexcept nogil:
    """As they are stored."""
    cdef floats stop = f_load(step.stop)
    cdef floats own_parts = f_mul(f_load(step.mass), stop if bit else f_sub(f_all(1), stop))
    cdef ints distance = switched(&tree.branches, own_parts, rate)
    cdef ints steps = i_right_signed(i_add(distance, i_all(1 << RATIO_STEP_BITS - 1)),
                                     RATIO_STEP_BITS)
    return i_left(i_clamp(steps, -tree.tuning.ratio_limit, tree.tuning.ratio_limit), RATIO_SHIFT)


cdef inline float switching_rate(const State* state) noexcept nogil:
    cdef const Tree* tree = state.kind.tree
    cdef float scale = tree.tuning.switching_scale
    if not tree.switching:
        return 0
    return scale / (<float>state.position + <float>5 * scale)


cdef inline void learn_tree(State* state, const Step* decision, float rate) noexcept nogil:
    cdef const Tree* tree = state.kind.tree
    cdef const TreeStep* step = &decision.tree
    cdef uint32_t words[NODES]
    cdef uint32_t bit = decision.bit
    cdef int node, skip, slot = decision.slot
    if abs(<float>decision.bit - decision.probability) < tree.tuning.settled_error:
        return
    cdef ints ratios = new_ratios(tree, step, bit, rate)
    i_store(words, ratios)
    for skip in range(tree.skips):
        state.lines[NODES + skip][slot] = words[tree.skip_nodes[skip]]
    ratios = i_permute(ratios, i_load(tree.branches.children[0]))
    ratios = i_and(ratios, i_load(tree.branches.has_child[0]))
    i_store(words, i_or(ratios, counted(&tree.tuning, step, bit)))
    for node in range(NODES):
        state.lines[node][slot] = words[node]
    train(tree, step, bit)
