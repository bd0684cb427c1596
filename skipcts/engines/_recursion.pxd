# Equations 3 to 6 of "Skip Context Tree Switching", on all the nodes of a small tree at once.
#
# Lane k is node k, and parents come before their children. A node's first child is its split, and
# the others are its skips. Each node but the root has a *ratio*: beta / alpha of its parent's
# choice of it.
#
# Unrolled, the root's mixture (equations 3 and 6) is a sum over the nodes: each estimator times its
# `mass`, which is the product of the betas on the way down to it and of its own alpha.

from libc.stdint cimport uint32_t

from skipcts.native._lanes cimport (f_add, f_all, f_div, f_from_bits, f_load, f_max, f_mul,
                                    f_permute, f_select, f_store, f_sub, floats, i_and, i_from_bits,
                                    i_load, i_sub, ints)


cdef enum:
    NODES = 8
    JUMPS = 3  # of doubling length, which take every node to the root
    LEAST_REACH_BITS = 60  # smaller products of weights add nothing, and must not go denormal


cdef struct Branches:
    # The shape of a tree.
    uint32_t jumps[JUMPS][NODES]     # each node's ancestor 1, 2 and 4 levels up, or the root
    uint32_t can_jump[JUMPS][NODES]  # all ones if it has that ancestor
    uint32_t children[NODES - 1][NODES]  # the split, then the skips
    uint32_t has_child[NODES - 1][NODES]
    uint32_t places[NODES]           # among its parent's children
    float priors[NODES]              # of the ratios
    float per_choice[NODES]          # 1 / r, where its parent has r children
    float lineage[NODES][NODES]      # [j][k] is 1 if node j is node k or below it
    int most_children


cdef inline floats masses_of(const Branches* branches, floats ratios) noexcept nogil:
    cdef floats total = f_all(1), least = f_all(1.0 / (1ULL << LEAST_REACH_BITS))
    cdef ints child
    cdef int i
    for i in range(branches.most_children):
        child = i_from_bits(f_permute(ratios, i_load(branches.children[i])))
        total = f_add(total, f_from_bits(i_and(child, i_load(branches.has_child[i]))))
    cdef floats alpha = f_div(f_all(1), total)
    cdef floats beta = f_mul(ratios, f_permute(alpha, i_load(branches.jumps[0])))
    cdef floats reach = f_select(i_load(branches.can_jump[0]), beta, f_all(1))
    for i in range(JUMPS):  # the root's is 1, so jumping no further than it changes nothing
        reach = f_max(f_mul(reach, f_permute(reach, i_load(branches.jumps[i]))), least)
    return f_mul(reach, alpha)


cdef inline ints switched(const Branches* branches, floats own_parts, float rate) noexcept nogil:
    """Equations 4 and 5: how far the bits of each new ratio are from those of its prior.

    `own_parts` has each node's mass times the probability that its estimator gave to the symbol.
    A node's alpha * b and beta * z are its own part of the root's mixture and its subtrees' parts,
    all divided by the same number.
    """
    cdef float own[NODES]
    cdef floats subtree = f_all(0)
    cdef ints parents = i_load(branches.jumps[0])
    cdef int node
    f_store(own, own_parts)
    for node in range(NODES):
        subtree = f_add(subtree, f_mul(f_all(own[node]), f_load(branches.lineage[node])))
    # eta = rate / r goes to each choice, and each keeps 1 - rate - eta of its own.
    cdef floats eta = f_mul(f_all(rate), f_load(branches.per_choice))
    cdef floats keep = f_sub(f_all(<float>1 - rate), eta)
    cdef floats share = f_mul(eta, f_permute(subtree, parents))
    cdef floats alpha = f_add(share, f_mul(keep, f_permute(own_parts, parents)))
    cdef floats beta = f_add(share, f_mul(keep, subtree))
    return i_sub(i_from_bits(f_div(beta, alpha)), i_load(branches.priors))
