# What one context predicts from its own counts: the papers' P_e, or base model.

from libc.stdint cimport uint32_t


cdef enum Estimator:
    KT          # Krichevsky-Trofimov: add 1/2 to every count
    SAD         # sparse adaptive Dirichlet
    INHERITING  # SAD's weight for the unseen, spread by the parent's estimate
    KNESER_NEY  # a discount from each count, spread by the parent's estimate
    ROOTED      # as INHERITING, but partly by the root's estimate, which makes surprises cheaper


cdef enum:
    TABULATED_LOGS = 1 << 17


cdef extern from *:
    """
    #define SCT_TINY 1e-100
    #define SCT_MAX_TOTAL 0xFFFFFFF0u
    #define SCT_KNESER_NEY_DISCOUNT 0.75
    """
    const double TINY "SCT_TINY"  # inherited probabilities stop here, far from denormal
    const uint32_t MAX_TOTAL "SCT_MAX_TOTAL"  # a context stops counting here
    const double KNESER_NEY_DISCOUNT "SCT_KNESER_NEY_DISCOUNT"


cdef struct Estimate:
    # A symbol seen c times gets (c - discount) * unit. What is left, `escape`, is spread.
    double unit
    double discount
    double escape


cdef double LOGS[TABULATED_LOGS]

cdef double series_log(double x) noexcept nogil


cdef inline double integer_log(uint32_t n) noexcept nogil:
    return LOGS[n] if n < TABULATED_LOGS else series_log(n)


cdef inline bint inherits(Estimator kind) noexcept nogil:
    return kind != KT and kind != SAD


cdef inline double root_share(Estimator kind) noexcept nogil:
    """The part of an inherited estimate that is the root's. The rest is the parent's."""
    return 0.25 if kind == ROOTED else 0


cdef inline Estimate dirichlet(double total, uint32_t alphabet, double prior_count) noexcept nogil:
    cdef double unit = 1 / (total + prior_count * alphabet)
    return Estimate(unit, 0, prior_count * alphabet * unit)


cdef inline Estimate estimate(Estimator kind, uint32_t total, uint32_t distinct,
                              uint32_t alphabet) noexcept nogil:
    """For a context that has seen n = `total` symbols, m = `distinct` of them different."""
    cdef double unit, twice_log, scale
    if total == 0:
        return Estimate(0, 0, 1)
    if kind == KT:
        return dirichlet(total, alphabet, 0.5)
    if kind == KNESER_NEY:
        unit = 1.0 / total
        return Estimate(unit, KNESER_NEY_DISCOUNT, KNESER_NEY_DISCOUNT * distinct * unit)
    if kind == SAD and distinct == alphabet:
        return Estimate(1.0 / total, 0, 0)
    # 1 / (n + b) and b / (n + b), for b = m / (2 ln((n + 1) / m)), with one division.
    twice_log = 2 * (integer_log(total + 1) - integer_log(distinct))
    scale = 1 / (total * twice_log + distinct)
    return Estimate(twice_log * scale, 0, distinct * scale)


cdef inline double own_part(Estimate estimate, uint32_t count) noexcept nogil:
    return (count - estimate.discount) * estimate.unit if count else 0


cdef inline double probability_of(Estimator kind, Estimate estimate, uint32_t count,
                                  uint32_t unseen, double inherited) noexcept nogil:
    """SAD spreads the escape evenly over the `unseen` symbols, and the rest as `inherited` says."""
    if kind == SAD:
        return own_part(estimate, count) if count else estimate.escape / unseen
    return max(own_part(estimate, count) + estimate.escape * inherited, TINY)


cdef inline double unseen_share(Estimator kind, Estimate estimate, uint32_t unseen) noexcept nogil:
    """What SAD gives to each unseen symbol, and so withholds from the seen ones."""
    return estimate.escape / unseen if kind == SAD and unseen else 0
