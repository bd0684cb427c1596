# The state of the fitted lattice. Lane k is node k; parents come before their children.
#
# A node's slot for one decision in one context:
#
#      31           21 20          9 8     5 4       0
#     |  beta / alpha |   p - 1/2   | count | history |     so that zeros are a new slot
#
# The ratio is that of the node's split. Each skip's ratio is in the same place of a slot of its
# own, which is found by the same context. A ratio is stored as how far its bits, as a float, are
# from its prior's: in 128ths of a doubling, so it stays within a factor of 256 of the prior.

from libc.stdint cimport int32_t, uint32_t

from skipcts.engines._recursion cimport NODES, Branches


cdef enum:
    MAX_TREE_SKIPS = 3
    HISTORY_BITS = 5
    COUNT_BITS = 4
    PROBABILITY_BITS = 12
    PROBABILITY_SHIFT = HISTORY_BITS + COUNT_BITS
    RATIO_SHIFT = PROBABILITY_SHIFT + PROBABILITY_BITS
    RATIO_STEP_BITS = 16  # the lowest bits of a float, which a stored ratio lacks
    SLOT_STATES = 128
    OPINIONS = 3  # of the match: none, 0 or 1
    # The estimator's weights are the sum of one from the table by state and one from each of these:
    # by the last byte, by the match, and by the decision.
    SHARED_SETS = 3
    WEIGHTS = 3  # of the parent's logit, of the node's own, and a bias
    SHARED_SIZE = (WEIGHTS + 1) * NODES  # the last eight floats count uses


cdef struct TreeTuning:
    # fitted_tuning.py says what each means.
    float steps[1 << COUNT_BITS]
    float rates[WEIGHTS]
    float rate
    float boost
    float patience
    float shared_rate
    float shared_boost
    float shared_patience
    float inheritance
    float settled_error
    float switching_scale
    int32_t ratio_limit


cdef struct Tree:
    Branches branches
    int skips
    int skip_nodes[MAX_TREE_SKIPS]
    uint32_t is_skip[MAX_TREE_SKIPS][NODES]  # all ones in the lane of that skip
    bint switching
    TreeTuning tuning
    float* by_state                  # for each node, opinion and state: weights, then uses
    float* shared[SHARED_SETS]


cdef struct TreeStep:
    # One binary decision: what its prediction leaves for its update.
    uint32_t slots[NODES]
    uint32_t states[NODES]
    float* shared[SHARED_SETS]
    float inputs[2][NODES]  # the parent's logit, and the node's own
    float stop[NODES]       # b: each estimator's probability of a 1
    float mass[NODES]       # the weight that the root's mixture gives to each estimator
