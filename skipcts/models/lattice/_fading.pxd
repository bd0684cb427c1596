# Counts that fade. Each time that a context comes, its counts are multiplied by a discount, and
# then one is added for the symbol.
#
# Such a count is a float, kept in the bits of the whole number that it stands in for. A symbol
# whose count has faded below 1 is seen only to that degree, so it becomes unseen again in time.

from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from skipcts.models.lattice._cells cimport Cell, Cells, count_field, tally
from skipcts.models.symbols._estimators cimport (KT, MAX_TOTAL, SAD, Estimate, Estimator, dirichlet,
                                                 series_log)


cdef extern from *:
    """
    #define SCT_FAINTEST 0x1p-30
    """
    const double FAINTEST "SCT_FAINTEST"  # a count fades no further, and so is never denormal


cdef struct Totals:
    double counts  # n
    double seen    # m


cdef inline double faded_count(uint32_t bits) noexcept nogil:
    cdef float count
    memcpy(&count, &bits, sizeof(count))
    return count


cdef inline uint32_t stored_count(float count) noexcept nogil:
    cdef uint32_t bits
    memcpy(&bits, &count, sizeof(bits))
    return bits


cdef inline void add_count(Totals* totals, double count) noexcept nogil:
    totals.counts += count
    totals.seen += min(count, 1.0)


cdef inline Totals totals_of(const Cells* table, const Cell* cell, double keep) noexcept nogil:
    """With each count multiplied by `keep`."""
    cdef Totals totals = Totals(0, 0)
    cdef uint32_t index = cell.others
    add_count(&totals, keep * faded_count(cell.count))
    while index:
        add_count(&totals, keep * faded_count(tally(table, index).count))
        index = tally(table, index).link.next
    return totals


cdef inline Estimate faded_estimate(Estimator kind, Totals totals, uint32_t alphabet,
                                    double prior_count) noexcept nogil:
    """With whole counts it is the same as `estimate`."""
    if totals.counts == 0:
        return Estimate(0, 0, 1)
    if kind == KT:
        return dirichlet(totals.counts, alphabet, prior_count)
    cdef double unseen_weight = totals.seen / (2 * series_log((totals.counts + 1) / totals.seen))
    if kind == SAD:
        unseen_weight *= min(max(alphabet - totals.seen, 0.0), 1.0)
    cdef double unit = 1 / (totals.counts + unseen_weight)
    return Estimate(unit, 0, unseen_weight * unit)


cdef inline uint32_t discounted(uint32_t bits, double discount) noexcept nogil:
    return stored_count(<float>max(faded_count(bits) * discount, FAINTEST))


cdef inline void fade_and_count(Cells* table, Cell* cell, uint32_t symbol,
                                double discount) noexcept nogil:
    """The cell's `total` stays the whole number of its visits."""
    cdef uint32_t index = cell.others
    if cell.distinct:
        cell.count = discounted(cell.count, discount)
    while index:
        tally(table, index).count = discounted(tally(table, index).count, discount)
        index = tally(table, index).link.next
    cdef uint32_t* count = count_field(table, cell, symbol)
    if count != NULL:
        count[0] = stored_count(<float>(faded_count(count[0]) + 1))
        cell.total = min(cell.total + 1, MAX_TOTAL)
