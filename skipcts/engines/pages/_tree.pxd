# One step of SkipCTS on a page: each node's distribution, and the recursion that mixes them.
#
# The ratios have a table of their own, without checks. Those of a node's children lie together, and
# are found by the node's context. Each is stored as how far its bits, as a float, are from its
# prior's.

from libc.stdint cimport uint32_t

from skipcts.engines._recursion cimport NODES, masses_of, switched
from skipcts.engines.pages._lines cimport next_headers
from skipcts.engines.pages._nodes cimport learn_node, node_logits
from skipcts.engines.pages._state cimport (Estimate, Lookup, Node, Rates, Shape, State, Step, Tree,
                                           TreeStep)
from skipcts.engines.pages._step cimport (error_along, hinted_logits, learn_hints, set_starts,
                                          squashed, starts_of, taught, write_line)
from skipcts.native._lanes cimport (f_all, f_from_bits, f_from_ints, f_load, f_mul, f_store, floats,
                                    i_add, i_all, i_and, i_clamp, i_gather, i_greater, i_load,
                                    i_permute, i_right, i_store, i_sub, i_truncate, ints)
from skipcts.native._shorts cimport s_add, s_all, s_load, s_share, s_store, shorts


cdef enum:
    WHOLE_MASS = 65530  # out of 2^16, which leaves room for rounding


cdef inline Node node_at(const State* state, Tree* tree, const Step* step,
                         size_t i) noexcept nogil:
    cdef const Lookup* lookup = &state.lookup
    cdef Node node
    node.slots = state.table + lookup.sources[i]
    node.last_path = &state.paths[lookup.last_leaves[i]]
    node.by_state = &tree.by_state[i][lookup.states[i]]
    node.by_byte = &tree.by_byte[step.byte_row][i]
    node.by_earlier_byte = &tree.by_earlier_byte[step.earlier_row][i]
    return node


cdef inline floats ratios_of(State* state) noexcept nogil:
    """The children of a new line have their priors."""
    cdef const Tree* tree = state.kind.tree
    cdef ints parents = i_load(tree.branches.jumps[0])
    cdef ints firsts = i_permute(i_load(state.lookup.ratios), parents)
    cdef ints is_known = i_greater(i_permute(i_load(state.lookup.states), parents), i_all(0))
    i_store(state.tree.places, i_add(firsts, i_load(tree.branches.places)))
    cdef ints distances = i_and(i_gather(state.ratios, state.tree.places, NODES), is_known)
    return f_from_bits(i_add(distances, i_load(tree.branches.priors)))


cdef inline void predict_tree(State* state, const Step* step, Shape shape) noexcept nogil:
    """The leaves start where the root's mixture has them, with nothing after it."""
    cdef Tree* tree = state.kind.tree
    cdef Estimate* estimates = state.tree.nodes
    cdef Estimate* estimate = estimates
    cdef uint32_t shares[NODES]
    cdef shorts logits, probabilities, starts, mixture = s_all(0)
    cdef floats masses = masses_of(&tree.branches, ratios_of(state))
    cdef size_t i
    s_store(&estimates.logits, hinted_logits(state, step, shape))
    f_store(state.tree.masses, masses)
    i_store(shares, i_truncate(f_mul(masses, f_all(<int>WHOLE_MASS))))
    for i in range(state.shape.contexts):
        logits = s_load(&estimates[tree.above[i]].logits)
        logits = node_logits(node_at(state, tree, step, i), logits)
        probabilities = squashed(logits)
        starts = starts_of(state, probabilities)
        estimate += 1
        s_store(&estimate.logits, logits)
        s_store(&estimate.probabilities, probabilities)
        s_store(estimate.starts, starts)
        mixture = s_add(mixture, s_share(starts, s_all(shares[i])))
    set_starts(state, mixture)


cdef inline void learn_ratios(State* state, const Step* step) noexcept nogil:
    cdef const Tree* tree = state.kind.tree
    cdef const TreeStep* nodes = &state.tree
    cdef uint32_t distances[NODES]
    cdef uint32_t[NODES] rows = [0, 32, 64, 96, 128, 160, 192, 224]  # of estimates, in words
    cdef ints edges = i_gather(nodes.nodes[1].starts + step.leaf, rows, NODES)
    cdef ints widths = i_add(i_sub(i_right(edges, 16), i_and(edges, i_all(0xFFFF))), i_all(1))
    cdef floats own_parts = f_mul(f_load(nodes.masses), f_from_ints(widths))
    cdef ints unheld = switched(&tree.branches, own_parts, tree.switching_rate)
    cdef int i
    i_store(distances, i_clamp(unheld, -tree.ratio_limit, tree.ratio_limit))
    for i in range(1, state.shape.contexts):
        state.ratios[nodes.places[i]] = distances[i]


cdef inline void learn_tree(State* state, const Step* step, Shape shape) noexcept nogil:
    """The hints learn from the root's error."""
    cdef Tree* tree = state.kind.tree
    cdef const Estimate* estimates = state.tree.nodes
    cdef const Rates* rates = &state.kind.learnt.rates
    cdef uint32_t headers[NODES]
    cdef Node node
    cdef shorts above, error, path = s_load(state.paths + step.leaf)
    cdef size_t i
    learn_ratios(state, step)
    learn_hints(state, step, error_along(path, s_load(&estimates[1].probabilities)), shape)
    i_store(headers, next_headers(state, step.leaf))
    for i in range(state.shape.contexts):
        node, above = node_at(state, tree, step, i), s_load(&estimates[tree.above[i]].logits)
        error = error_along(path, s_load(&estimates[1 + i].probabilities))
        learn_node(rates, node, above, error)
        write_line(state.table + state.lookup.lines[i],
                   taught(state, s_load(node.slots), error, path), headers[i])
