# The SkipCTS paper's switching, with skipmix's lanes as the choices of a single node. No level uses
# it, since it adds nothing beside the mixer, but format 1 can name it.

from skipcts.engines.mixing._slots cimport MAP_BITS, probability_in, rough_logit
from skipcts.engines.mixing._state cimport MAX_LOGIT, State, Step
from skipcts.native._lanes cimport (f_add, f_all, f_load, f_mul, f_store, f_sub, f_sum, floats,
                                    i_load)


cdef extern from *:
    """
    #define SCT_SWITCHED_RATE 0.002f
    """
    const float SWITCHED_RATE "SCT_SWITCHED_RATE"  # at which the output's weight learns


cdef inline floats share_at(const State* state, const float* shares) noexcept nogil:
    return f_add(f_load(shares), f_all(state.kind.tuning.switching_rate))


cdef inline float predict_switched(const State* state, Step* step, unsigned seen) noexcept nogil:
    """Equation 3. It returns the mixture's part in the logit."""
    cdef floats share, mixture = f_all(0), total = f_all(0)
    cdef int i, lanes = 8 * state.shape.mixed_groups
    step.shares = state.kind.learnt.shares + seen * (lanes + 8)
    for i in range(0, lanes, 8):
        share = share_at(state, step.shares + i)
        mixture = f_add(mixture, f_mul(share, probability_in(i_load(step.entries + i), MAP_BITS)))
        total = f_add(total, share)
    cdef float least = 1.0 / (1 << MAX_LOGIT)
    cdef float one = min(max(f_sum(mixture) / f_sum(total), least), <float>1 - least)
    cdef float logit = rough_logit(one)
    step.switched_logit = logit
    return logit * step.shares[lanes] if state.mixing else logit


cdef inline void update_shares(const State* state, const Step* step, float error) noexcept nogil:
    """Equations 4 and 5: Bayes' rule here, and a fixed share for each lane when predicting."""
    cdef float* shares = step.shares
    cdef floats one, share, total = f_all(0)
    cdef int i, lanes = 8 * state.shape.mixed_groups
    for i in range(0, lanes, 8):
        one = probability_in(i_load(step.entries + i), MAP_BITS)
        share = f_mul(share_at(state, shares + i), one if step.bit else f_sub(f_all(1), one))
        f_store(shares + i, share)
        total = f_add(total, share)
    cdef floats scale = f_all(<float>1 / f_sum(total))
    for i in range(0, lanes, 8):
        f_store(shares + i, f_mul(f_load(shares + i), scale))
    shares[lanes] += SWITCHED_RATE * error * step.switched_logit
