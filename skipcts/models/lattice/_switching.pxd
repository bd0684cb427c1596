# Equations 3 to 6 of "Skip Context Tree Switching", for one symbol, over any estimator.
#
# The bit-level compressors, the predictors, and so the frame predictor and the agent, all run
# this recursion. engines/lattice/_recursion.pxd is its eight-lane form.
#
# Only the proportions of a node's alpha and betas matter, so each choice keeps beta / alpha.

from libc.stdint cimport int16_t, uint16_t

from skipcts.models.lattice._shape cimport Node


cdef extern from *:
    """
    #define SCT_RATIO_STEP 0x1p200
    #define SCT_RATIO_SPAN 0x1p100
    """
    const double RATIO_STEP "SCT_RATIO_STEP"
    const double RATIO_SPAN "SCT_RATIO_SPAN"


cdef enum:
    MAX_STEPS = 32767


cdef struct Ratio:
    # mantissa * RATIO_STEP ** steps, with the mantissa within a factor RATIO_SPAN of 1. Under pure
    # weighting a choice can fall millions of bits behind and still recover.
    float mantissa
    int16_t steps
    uint16_t check  # not part of the number: the table that holds it keeps a check value here


cdef struct Term:
    # One node's part in one step.
    double stop     # b: the probability that its estimator gives to the symbol
    double mixture  # z: the probability that its mixture gives to it
    Ratio* ratio    # beta / alpha of its parent's choice of it


cdef inline void reset_ratio(Ratio* ratio, float prior) noexcept nogil:
    ratio.mantissa = prior
    ratio.steps = 0


cdef inline double rescaled(double mantissa, int steps) noexcept nogil:
    """mantissa * RATIO_STEP ** steps for steps <= 0, or 0 where that is negligible."""
    if steps == 0:
        return mantissa
    return mantissa / RATIO_STEP if steps == -1 else 0


cdef inline int largest_steps(const Term* children, int choices) noexcept nogil:
    cdef int j, steps = 0
    for j in range(choices):
        steps = max(steps, children[j].ratio.steps)
    return steps


cdef inline double mixture_of(double stop, const Term* children, int choices) noexcept nogil:
    """Equations 3 and 6, at one node."""
    cdef double weight, total, mixture
    cdef Py_ssize_t j
    if choices == 0:
        return stop
    if choices == 1 and children.ratio.steps == 0:  # most nodes
        weight = children.ratio.mantissa
        return (stop + weight * children.mixture) * (1 / (1 + weight))
    cdef int steps = largest_steps(children, choices)
    total = rescaled(1, -steps)
    mixture = total * stop
    for j in range(choices):
        weight = rescaled(children[j].ratio.mantissa, children[j].ratio.steps - steps)
        mixture += weight * children[j].mixture
        total += weight
    return mixture * (1 / total)  # the division need not wait for the children


cdef inline void mix(const Node* nodes, Term* terms, int size) noexcept nogil:
    """From every `stop`, find every `mixture`, children first."""
    cdef Py_ssize_t n
    for n in range(size - 1, -1, -1):
        terms[n].mixture = mixture_of(terms[n].stop, terms + nodes[n].first_child, nodes[n].choices)


cdef inline double shares(double mass, const Term* children, int choices,
                          double* onward) noexcept nogil:
    """Divide `mass` as a node's weights do: return the stop's part, and set each child's."""
    cdef int j, steps = largest_steps(children, choices)
    cdef double stop = rescaled(1, -steps), total = stop
    for j in range(choices):
        onward[j] = rescaled(children[j].ratio.mantissa, children[j].ratio.steps - steps)
        total += onward[j]
    mass = mass / total if mass > 1e-100 else 0  # a product of small weights must not go denormal
    for j in range(choices):
        onward[j] *= mass
    return stop * mass


cdef inline void switch(double stop, Term* children, int choices, double rate) noexcept nogil:
    """Equations 4 and 5, where `rate` is the paper's 1 / (t + 1)."""
    cdef double eta = rate / choices
    cdef double keep = 1 - rate - eta
    cdef double xi = stop
    cdef int j
    for j in range(choices):
        xi += children[j].ratio.mantissa * children[j].mixture
    cdef double alpha = eta * xi + keep * stop
    for j in range(choices):
        children[j].ratio.mantissa = <float>(
            (eta * xi + keep * children[j].ratio.mantissa * children[j].mixture) / alpha)


cdef inline void weigh(double stop, Term* children, int choices) noexcept nogil:
    """Equations 4 and 5 at rate 0: the Bayesian weighting of CTW."""
    cdef Ratio* ratio
    cdef double mantissa
    cdef int j
    for j in range(choices):
        ratio = children[j].ratio
        mantissa = ratio.mantissa * children[j].mixture / stop
        while mantissa > RATIO_SPAN:
            mantissa /= RATIO_STEP
            ratio.steps += ratio.steps < MAX_STEPS
        while 0 < mantissa < 1 / RATIO_SPAN:
            mantissa *= RATIO_STEP
            ratio.steps -= ratio.steps > -MAX_STEPS
        ratio.mantissa = <float>mantissa


cdef inline void reweigh_node(double stop, Term* children, int choices, double rate) noexcept nogil:
    if rate == 0:
        weigh(stop, children, choices)
    elif choices == 1:  # most nodes: a constant lets the compiler unroll
        switch(stop, children, 1, rate)
    elif choices:
        switch(stop, children, choices, rate)


cdef inline void reweigh(const Node* nodes, Term* terms, int size, double rate) noexcept nogil:
    """Update every node's weights, given `stop` and `mixture` for the symbol that came."""
    cdef Py_ssize_t n
    for n in range(size):
        reweigh_node(terms[n].stop, terms + nodes[n].first_child, nodes[n].choices, rate)
