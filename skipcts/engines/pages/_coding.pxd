# What the page engine hands to the range coder: leaves, and bits with odds of their own.
#
#              31                   10 9        0
#     odds:   |    the chance of a 0   |   uses   |

from libc.stdint cimport uint16_t, uint32_t

from skipcts.coding._range_coder cimport (CERTAIN, LEAF_PRECISION, PRECISION, Coder, code_bit,
                                          leaf_point, leaf_width, pass_leaf)
from skipcts.engines.pages._state cimport ODDS_BITS, USES_BITS, Shape, State, Step
from skipcts.native._csrc cimport leading_zeros
from skipcts.native._shorts cimport s_count_up_to, s_load


cdef enum:
    MOST_USES = (1 << USES_BITS) - 1  # of some odds, after which they stop slowing down


cdef inline void report(State* state, uint32_t position, double chance, const Step* step,
                        Shape shape) noexcept nogil:
    if shape.watched and state.observe != NULL:
        state.observe(state.observer, position, chance, step)


cdef inline void code_leaf(State* state, Coder* coder, uint32_t position, Step* step, int leaf,
                           Shape shape) noexcept nogil:
    cdef const uint16_t* starts = state.lookup.starts
    if coder.foreign:
        leaf = coder.foreign_leaf(coder.owner, starts, leaf)
    else:
        if coder.decoding:
            leaf = s_count_up_to(s_load(starts), leaf_point(coder)) - 1
        pass_leaf(coder, starts, leaf)
    step.leaf, step.width = leaf, leaf_width(starts, leaf)
    report(state, position, step.width / <double>(1 << LEAF_PRECISION), step, shape)


cdef inline bint code_by_odds(State* state, Coder* coder, uint32_t position, uint32_t odds,
                              bint bit, Shape shape) noexcept nogil:
    cdef uint32_t zero = (odds >> USES_BITS << PRECISION - ODDS_BITS) + 1
    bit = code_bit(coder, zero, bit)
    report(state, position, (CERTAIN - zero if bit else zero) / <double>CERTAIN, NULL, shape)
    return bit


cdef inline void learn_odds(uint32_t* odds, bint bit) noexcept nogil:
    """They move by about 1 / uses of their error."""
    cdef uint32_t uses = odds[0] & MOST_USES, zero = odds[0] >> USES_BITS
    cdef int shift = 64 - leading_zeros(uses + 1)
    zero = zero - (zero >> shift) + ((<uint32_t>bit - 1 & (1u << ODDS_BITS) - 1) >> shift)
    odds[0] = zero << USES_BITS | min(uses + 1, <uint32_t>MOST_USES)
