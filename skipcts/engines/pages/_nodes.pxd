# The estimator at one node of a context tree. It has a distribution over a page's 16 leaves:
#
#     logits = inheritance * its parent's logits + weight * its own line
#              + a pull towards the leaf that its line saw last
#
# It learns all of these from its own error, so the recursion above it is no part of this.

from skipcts.engines.pages._state cimport Node, Rates
from skipcts.engines.pages._step cimport move, with_weighted
from skipcts.native._shorts cimport s_add_held, s_load, s_scale, s_signed, shorts


cdef inline shorts sum_of(const void* a, const void* b, const void* c) noexcept nogil:
    return s_add_held(s_load(a), s_add_held(s_load(b), s_load(c)))


cdef inline shorts node_logits(Node node, shorts above) noexcept nogil:
    cdef shorts weight = sum_of(&node.by_state.weights.own, &node.by_byte.own,
                                &node.by_earlier_byte.own)
    cdef shorts inheritance = sum_of(&node.by_state.weights.inheritance, &node.by_byte.inheritance,
                                     &node.by_earlier_byte.inheritance)
    cdef shorts weighted = s_add_held(s_scale(s_load(node.slots), weight),
                                      s_scale(above, inheritance))
    cdef shorts pull = s_signed(s_load(&node.by_state.last_leaf), s_load(node.last_path))
    return with_weighted(s_add_held(above, pull), weighted)


cdef inline void learn_node(const Rates* rates, Node node, shorts above,
                            shorts error) noexcept nogil:
    """All but its line."""
    cdef shorts slots = s_load(node.slots)
    cdef shorts for_own = s_scale(slots, s_scale(error, s_load(&rates.by_byte)))
    cdef shorts for_inheritance = s_scale(above, s_scale(error, s_load(&rates.inheritance)))
    cdef shorts for_leaf = s_scale(error, s_load(&rates.last_leaf))
    move(&node.by_byte.own, for_own)
    move(&node.by_earlier_byte.own, for_own)
    move(&node.by_state.weights.inheritance, for_inheritance)
    move(&node.by_byte.inheritance, for_inheritance)
    move(&node.by_earlier_byte.inheritance, for_inheritance)
    move(&node.by_state.last_leaf, s_signed(for_leaf, s_load(node.last_path)))
