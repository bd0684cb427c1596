# Positive numbers of unlimited range. A beta can reach 2 to the power of millions, and pruning
# compares such numbers, so a clamp would change the model.

from libc.stdint cimport int64_t


cdef extern from *:
    """
    #define SCT_WIDE_STEP 0x1p256
    #define SCT_WIDE_SPAN 0x1p128
    """
    const double WIDE_STEP "SCT_WIDE_STEP"
    const double WIDE_SPAN "SCT_WIDE_SPAN"


cdef struct Wide:
    # mantissa * WIDE_STEP ** steps, with 1 / WIDE_SPAN <= mantissa < WIDE_SPAN
    double mantissa
    int64_t steps


cdef inline Wide wide(double mantissa, int64_t steps) noexcept nogil:
    while mantissa >= WIDE_SPAN:
        mantissa, steps = mantissa / WIDE_STEP, steps + 1
    while 0 < mantissa < 1 / WIDE_SPAN:
        mantissa, steps = mantissa * WIDE_STEP, steps - 1
    return Wide(mantissa, steps)


cdef inline Wide exactly(double value) noexcept nogil:
    return Wide(value, 0)


cdef inline Wide times(Wide a, Wide b) noexcept nogil:
    return wide(a.mantissa * b.mantissa, a.steps + b.steps)


cdef inline Wide over(Wide a, Wide b) noexcept nogil:
    return wide(a.mantissa / b.mantissa, a.steps - b.steps)


cdef inline Wide plus(Wide a, Wide b) noexcept nogil:
    if a.steps < b.steps:
        a, b = b, a
    if a.steps == b.steps:
        return wide(a.mantissa + b.mantissa, a.steps)
    return wide(a.mantissa + b.mantissa / WIDE_STEP, a.steps) if a.steps == b.steps + 1 else a


cdef inline Wide one_plus(Wide a) noexcept nogil:
    return plus(a, exactly(1))


cdef inline bint exceeds(Wide a, Wide b) noexcept nogil:
    return a.steps > b.steps or (a.steps == b.steps and a.mantissa > b.mantissa)


cdef inline double clamped(Wide a) noexcept nogil:
    """Close enough to be a mixing weight."""
    return a.mantissa if a.steps == 0 else WIDE_SPAN if a.steps > 0 else 1 / WIDE_SPAN
