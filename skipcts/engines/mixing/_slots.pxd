# Slots, which remember one decision in one context, and maps, which learn what slots' states mean.
#
#            31                16 15       8 7         0
# A slot:   | probability - 1/2  |  count   | last bits |    so that zeros are a new slot
#
#            31                        10 9            0
# A map's   |        probability         |     uses     |
# entry:

from libc.stdint cimport uint32_t

from skipcts.native._lanes cimport (MANTISSA_BITS, f_add, f_all, f_div, f_from_ints, f_mul, f_store,
                                    f_sub, floats, i_add, i_all, i_and, i_clamp, i_from_bits,
                                    i_greater, i_left, i_or, i_right, i_select, i_sub, ints)


cdef enum:
    SLOT_BITS = 16
    COUNT_SHIFT = 8
    HISTORY_MASK = 0xFF
    MAP_BITS = 22
    USES_BITS = 32 - MAP_BITS
    # A slot with at most this count is known by its whole history.
    YOUNG_COUNT = 6
    # An older one is known by this many last bits, and its logit in bands of half a bit.
    OLD_HISTORY = 4
    BANDS = 32
    FIRST_OLD_STATE = 512
    LOGIT_UNIT = 1 << MANTISSA_BITS  # one bit


cdef inline ints flip_half(ints slots) noexcept nogil:
    """Add one half to the probabilities as they are stored, or take it away."""
    return i_add(slots, i_all(0x80000000u))


cdef inline ints slot_count(ints slots) noexcept nogil:
    return i_and(i_right(slots, COUNT_SHIFT), i_all(0xFF))


cdef inline ints log_ratio(floats ones, floats zeros) noexcept nogil:
    """log2(ones / zeros) in LOGIT_UNITs.

    The logarithm is taken as linear between powers of two, which is what a float's bits are. The
    mixer does not notice the difference.
    """
    return i_sub(i_from_bits(ones), i_from_bits(zeros))


cdef inline floats in_bits(ints logit) noexcept nogil:
    return f_mul(f_from_ints(logit), f_all(1.0 / <int>LOGIT_UNIT))


cdef inline ints numerator(ints words, int bits) noexcept nogil:
    """The top `bits` bits of each word stand for the probability numerator / 2^(bits + 1)."""
    return i_or(i_right(words, 31 - bits), i_all(1))


cdef inline floats probability_in(ints words, int bits) noexcept nogil:
    return f_mul(f_from_ints(numerator(words, bits)), f_all(1.0 / (2 << bits)))


cdef inline ints stretch(ints words, int bits) noexcept nogil:
    """The logits of the probabilities in the top `bits` bits."""
    cdef ints ones = numerator(words, bits)
    return log_ratio(f_from_ints(ones), f_from_ints(i_sub(i_all(2 << bits), ones)))


cdef inline ints slot_state(ints slots, ints count, ints logit) noexcept nogil:
    """Which of its lane's map entries each slot has. _learnt.pyx gives each its first value."""
    cdef int span = BANDS // 2 * LOGIT_UNIT
    cdef ints young = i_or(i_left(count, YOUNG_COUNT), i_and(slots, i_all((1 << YOUNG_COUNT) - 1)))
    cdef ints band = i_right(i_clamp(i_add(logit, i_all(span // 2)), 0, span - 1),
                             MANTISSA_BITS - 1)
    cdef ints old = i_or(i_left(band, OLD_HISTORY),
                         i_or(i_and(slots, i_all((1 << OLD_HISTORY) - 1)), i_all(FIRST_OLD_STATE)))
    return i_select(i_greater(count, i_all(YOUNG_COUNT)), old, young)


cdef inline floats towards(uint32_t bit, floats estimate, ints count, float delay) noexcept nogil:
    """How far an estimate moves towards `bit`: 1 / (count + delay) of its error."""
    return f_div(f_sub(f_from_ints(i_all(bit)), estimate), f_add(f_from_ints(count), f_all(delay)))


cdef inline uint32_t sure_slot(float one) noexcept nogil:
    """A slot, as stored, that stands for this probability and has a long history."""
    cdef uint32_t level = <int>(one * <float>(1 << SLOT_BITS))
    return (level << 32 - SLOT_BITS ^ 0x80000000u) | YOUNG_COUNT + 1 << COUNT_SHIFT


cdef inline float rough_logit(float one) noexcept nogil:
    cdef float logits[8]
    f_store(logits, in_bits(log_ratio(f_all(one), f_all(<float>1 - one))))
    return logits[0]
