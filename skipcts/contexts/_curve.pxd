# A curve predicts a number by online least squares over earlier ones, and puts Student's t
# distribution, with 4 degrees of freedom, about that prediction.

from libc.math cimport sqrt
from libc.stdint cimport uint32_t


cdef enum:
    MAX_TAPS = 48
    ROW = MAX_TAPS + 4  # of the matrix: the taps, the mean, the target, and padding
    NEAR_TAPS = 12      # whose errors give the curve its width


cdef extern from *:
    """
    #define SCT_NEGLIGIBLE_VALUE 1e-60
    #define SCT_OUTLIER 1e4
    #define SCT_RELATIVE_RIDGE 1e-9
    """
    const double NEGLIGIBLE_VALUE "SCT_NEGLIGIBLE_VALUE"  # anything smaller is 0, never denormal
    const double OUTLIER "SCT_OUTLIER"  # an input this many widths away is not learnt from
    const double RELATIVE_RIDGE "SCT_RELATIVE_RIDGE"


cdef struct Fit:
    # The normal equations of one channel. The row after the inputs' holds their products with the
    # target.
    double products[ROW][ROW]
    double weights[ROW]
    double error  # the mean size of recent ones
    double gain   # what old products are worth less by, since the last solving
    int waiting   # samples until the next


cdef struct Edge:
    # A point under the curve, kept so that both tails are precise.
    double tail  # the mass beyond it
    bint above   # the middle


cdef struct Curve:
    int count
    uint32_t taps[MAX_TAPS]  # how many samples back
    double fading            # what the past is multiplied by at each sample
    int interval             # between solvings
    double locality          # the share of the width that comes from the taps' errors
    double nearness[NEAR_TAPS]  # the weight of each of those errors
    double total_nearness
    Fit* fits                # by channel
    float* errors            # by sample, in a ring
    uint32_t ring_mask
    # For the sample being coded, as distances from the one at the first tap of the first curve:
    double inputs[ROW]
    double middle
    double width
    Edge low
    Edge split
    Edge high


cdef inline double flushed(double value) noexcept nogil:
    return value if abs(value) > NEGLIGIBLE_VALUE else 0


cdef inline void aim(Curve* curve, const Fit* fit, uint32_t number, double least) noexcept nogil:
    """Set the middle and the width from the inputs. `least` is the narrowest that makes sense."""
    cdef double middle = 0, near = 0
    cdef int i
    for i in range(curve.count + 1):
        middle += fit.weights[i] * curve.inputs[i]
    for i in range(min(curve.count, <int>NEAR_TAPS)):
        near += curve.nearness[i] * curve.errors[number - curve.taps[i] & curve.ring_mask]
    curve.middle = flushed(middle)
    curve.width = (curve.locality * near / curve.total_nearness
                   + (1 - curve.locality) * fit.error + least)


cdef inline double note_error(Curve* curve, Fit* fit, uint32_t number,
                              double target) noexcept nogil:
    """Let a sample's error decide later widths, and return it."""
    cdef double error = abs(target - curve.middle)
    if fit.error > 0:
        error = min(error, OUTLIER * curve.width)
    curve.errors[number & curve.ring_mask] = <float>(min(error, 1e30) if error > 1e-30 else 0)
    fit.error = flushed(fit.error + (error - fit.error) / 16)
    return error


cdef inline void absorb(Curve* curve, Fit* fit, double target, double error,
                        double least) noexcept nogil:
    """Learn a sample. It counts for less where the curve is wide."""
    cdef double largest = 0, scaled
    cdef const double* inputs = curve.inputs
    cdef double* row
    cdef int i, j, size = curve.count + 2
    curve.inputs[size - 1] = target
    for i in range(size):
        largest = max(largest, abs(inputs[i]))
    fit.gain = (fit.gain if fit.gain else 1) / curve.fading
    if largest < OUTLIER * OUTLIER * curve.width:
        scaled = fit.gain / (curve.width + error / 4)
        for i in range(size):
            row, error = fit.products[i], scaled * inputs[i]
            for j in range(i + 4 & ~3):
                row[j] += error * inputs[j]
    fit.waiting -= 1
    if fit.waiting <= 0:
        solve(fit, size - 1, least)
        fit.waiting = curve.interval


cdef inline void solve(Fit* fit, int size, double ridge) noexcept nogil:
    """Gaussian elimination on the lower triangle, then back substitution."""
    cdef double work[ROW][ROW]
    cdef double column[ROW]
    cdef double factor = 1 / fit.gain
    cdef int i, j, k
    fit.gain = 1
    for i in range(size + 1):
        for j in range(i + 4 & ~3):
            work[i][j] = fit.products[i][j] = flushed(fit.products[i][j] * factor)
        work[i][i] += RELATIVE_RIDGE * work[i][i] + 4 * ridge
    for k in range(size):
        if not work[k][k] > ridge:  # rounding has spoilt the equations, so the weights stay
            return
        for i in range(k + 1, size + 1):
            column[i] = work[i][k]
        for i in range(k + 1, size + 1):
            factor = work[i][k] = flushed(column[i] / work[k][k])
            for j in range(k + 1, i + 1):
                work[i][j] -= factor * column[j]
    for k in range(size - 1, -1, -1):
        factor = work[size][k]
        for i in range(k + 1, size):
            factor -= work[i][k] * fit.weights[i]
        fit.weights[k] = flushed(factor) if abs(factor) < OUTLIER else 0


cdef inline Edge edge_at(const Curve* curve, double point) noexcept nogil:
    cdef double distance = min(abs(point - curve.middle) / curve.width, 1e30)
    cdef double root = sqrt(4 + flushed(distance) * distance), rest = 4 / (root * (root + distance))
    return Edge(rest * rest * (3 - rest) / 4, point > curve.middle)


cdef inline double mass_between(Edge low, Edge high) noexcept nogil:
    if low.above != high.above:
        return max(1 - low.tail - high.tail, 0.0)
    return abs(low.tail - high.tail)
