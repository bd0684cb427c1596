# The chance of a bit, learnt from the bits before it, in one word.
#
#              31                   10 9        0
#     odds:   |    the chance of a 0   |   uses   |

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport PRECISION
from skipcts.native._csrc cimport leading_zeros


cdef enum:
    ODDS_BITS = 22
    USES_BITS = 32 - ODDS_BITS
    MOST_USES = (1 << USES_BITS) - 1  # of some odds, after which they stop slowing down


cdef inline uint32_t even_odds() noexcept nogil:
    return 1u << ODDS_BITS - 1 << USES_BITS


cdef inline uint32_t width_of_zero(uint32_t odds) noexcept nogil:
    return (odds >> USES_BITS << PRECISION - ODDS_BITS) + 1


cdef inline void learn_odds(uint32_t* odds, bint bit) noexcept nogil:
    """They move by about 1 / uses of their error."""
    cdef uint32_t uses = odds[0] & MOST_USES, zero = odds[0] >> USES_BITS
    cdef int shift = 64 - leading_zeros(uses + 1)
    zero = zero - (zero >> shift) + ((<uint32_t>bit - 1 & (1u << ODDS_BITS) - 1) >> shift)
    odds[0] = zero << USES_BITS | min(uses + 1, <uint32_t>MOST_USES)
