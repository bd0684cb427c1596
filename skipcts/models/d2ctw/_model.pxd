# One step of D2-CTW: walk the context, mix along the path, learn.

from libc.stdint cimport uint32_t, uint64_t

from skipcts.models.d2ctw._tree cimport Context, SuffixTree
from skipcts.models.symbols._estimators cimport Estimate, Estimator


cdef struct Level:
    # One node on the context path.
    uint32_t index      # 0 until the node exists; `node` is then `spare`
    Context* node
    Context spare
    Estimate own        # of P_e
    Estimate handed     # of what its child inherits
    uint32_t previous   # the tally, one level up, of the symbol before; it may hint at `index`
    # For one symbol:
    uint32_t tally
    uint32_t count
    uint32_t novelty
    double estimate     # P_e
    double output       # what the mixture from here down gives it
    # For all symbols: one that is seen here gets per_count * count + per_novelty * novelty + offset
    double per_count
    double per_novelty
    double offset


cdef class D2CTWCore(SuffixTree):
    cdef Estimator estimator
    # The output switches over the whole path, fringe included, instead of weighting by beta.
    cdef bint switching
    # If not 0, its weights are running means of their posteriors, which move at about this / n.
    cdef public double averaging
    cdef Level* path
    cdef int length
    cdef int frontier   # the last level that is part of the model
    cdef int mixed      # the last level that is part of the output

    cdef void walk(self, const uint32_t* context, int fringe_levels) noexcept nogil
    cdef void estimate_path(self) noexcept nogil
    cdef void find_tallies(self, uint32_t symbol, int known, uint32_t tally) noexcept nogil
    cdef double mix(self) noexcept nogil
    cdef void absorb(self, uint32_t room) noexcept nogil
    cdef double commit(self, const uint32_t* context, uint32_t symbol) noexcept nogil
    cdef double linearise(self) noexcept nogil
    cdef bint draw_seen(self, int depth, bint handed, uint64_t* random,
                        uint32_t* symbol) noexcept nogil


cdef inline double seen_part(const Level* level, uint32_t count, uint32_t novelty) noexcept nogil:
    return level.per_count * count + level.per_novelty * novelty + level.offset
