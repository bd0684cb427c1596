# What the page engine hands to the range coder: leaves, and bits with odds of their own.

from libc.stdint cimport uint16_t, uint32_t

from skipcts.coding._odds cimport width_of_zero
from skipcts.coding._range_coder cimport (CERTAIN, LEAF_PRECISION, Coder, code_bit, leaf_point,
                                          leaf_width, pass_leaf)
from skipcts.engines.pages._state cimport Shape, State, Step
from skipcts.native._shorts cimport s_count_up_to, s_load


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
    cdef uint32_t zero = width_of_zero(odds)
    bit = code_bit(coder, zero, bit)
    report(state, position, (CERTAIN - zero if bit else zero) / <double>CERTAIN, NULL, shape)
    return bit
