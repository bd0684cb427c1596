# Equations 3 to 6 of "Skip Context Tree Switching", on all eight nodes at once.
#
# Unrolled, the root's mixture (equations 3 and 6) is a sum over the nodes: each estimator times its
# `mass`, which is the product of the betas on the way down to it and of its own alpha.

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport zero_width
from skipcts.engines.mixing._estimator cimport counted, estimate, train
from skipcts.engines.mixing._state cimport BY_LAST_BYTE, State, Step
from skipcts.engines.mixing._tree_state cimport (JUMPS, NODES, RATIO_SHIFT, RATIO_STEP_BITS,
                                                 SHARED_SIZE, Tree, TreeStep)
from skipcts.native._lanes cimport (f_add, f_all, f_div, f_from_bits, f_load, f_max, f_mul,
                                    f_permute, f_select, f_store, f_sub, f_sum, floats, i_add,
                                    i_all, i_and, i_clamp, i_collect, i_from_bits, i_left, i_load,
                                    i_or, i_permute, i_right_signed, i_select, i_store, i_sub, ints)


cdef enum:
    LEAST_REACH_BITS = 60  # smaller products of weights add nothing, and must not go denormal


cdef inline floats ratios_of(const State* state, ints slots, int slot) noexcept nogil:
    """For each node, beta / alpha of its parent's choice of it."""
    cdef const Tree* tree = state.kind.tree
    cdef ints holders = i_permute(slots, i_load(tree.jumps[0]))
    cdef int skip
    for skip in range(tree.skips):
        holders = i_select(i_load(tree.is_skip[skip]), i_all(state.lines[NODES + skip][slot]),
                           holders)
    cdef ints steps = i_left(i_right_signed(holders, RATIO_SHIFT), RATIO_STEP_BITS)
    return f_from_bits(i_add(i_load(tree.priors), steps))


cdef inline floats masses_of(const Tree* tree, floats ratios) noexcept nogil:
    cdef floats total = f_all(1), least = f_all(1.0 / (1ULL << LEAST_REACH_BITS))
    cdef ints child
    cdef int i
    for i in range(tree.most_children):
        child = i_from_bits(f_permute(ratios, i_load(tree.children[i])))
        total = f_add(total, f_from_bits(i_and(child, i_load(tree.has_child[i]))))
    cdef floats alpha = f_div(f_all(1), total)
    cdef floats beta = f_mul(ratios, f_permute(alpha, i_load(tree.jumps[0])))
    cdef floats reach = f_select(i_load(tree.can_jump[0]), beta, f_all(1))
    for i in range(JUMPS):  # the root's is 1, so jumping no further than it changes nothing
        reach = f_max(f_mul(reach, f_permute(reach, i_load(tree.jumps[i]))), least)
    return f_mul(reach, alpha)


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
    cdef floats mass = masses_of(tree, ratios_of(state, slots, slot))
    f_store(step.stop, stop)
    f_store(step.mass, mass)
    decision.probability = f_sum(f_mul(mass, stop))
    return zero_width(decision.probability)


cdef inline ints switched(const Tree* tree, const TreeStep* step, uint32_t bit,
                          float rate) noexcept nogil:
    """Equations 4 and 5: every new beta / alpha, as it is stored.

    A node's alpha * b and beta * z are its own part of the root's mixture and its subtrees' parts,
    all divided by the same number.
    """
    cdef float own[NODES]
    cdef floats stop = f_load(step.stop), subtree = f_all(0)
    cdef ints parents = i_load(tree.jumps[0])
    cdef int node
    f_store(own, f_mul(f_load(step.mass), stop if bit else f_sub(f_all(1), stop)))
    for node in range(NODES):
        subtree = f_add(subtree, f_mul(f_all(own[node]), f_load(tree.lineage[node])))
    # eta = rate / r goes to each choice, and each keeps 1 - rate - eta of its own.
    cdef floats eta = f_mul(f_all(rate), f_load(tree.per_choice))
    cdef floats keep = f_sub(f_all(<float>1 - rate), eta)
    cdef floats share = f_mul(eta, f_permute(subtree, parents))
    cdef floats alpha = f_add(share, f_mul(keep, f_permute(f_load(own), parents)))
    cdef floats beta = f_add(share, f_mul(keep, subtree))
    cdef ints distance = i_sub(i_from_bits(f_div(beta, alpha)), i_load(tree.priors))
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
    cdef ints ratios = switched(tree, step, bit, rate)
    i_store(words, ratios)
    for skip in range(tree.skips):
        state.lines[NODES + skip][slot] = words[tree.skip_nodes[skip]]
    ratios = i_and(i_permute(ratios, i_load(tree.children[0])), i_load(tree.has_child[0]))
    i_store(words, i_or(ratios, counted(&tree.tuning, step, bit)))
    for node in range(NODES):
        state.lines[node][slot] = words[node]
    train(tree, step, bit)
