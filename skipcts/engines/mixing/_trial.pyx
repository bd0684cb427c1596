"""Chooses patterns in one pass over a sample.

The mixer runs on the fixed patterns alone while every candidate keeps statistics. With y the
lanes' inputs, the loss has gradient g = sum (bit - p) y and curvature H = sum p (1 - p) y y', so
adding a candidate would save about g^2 / 2H, once the lanes already chosen are eliminated.
"""

cimport cython

from skipcts.coding._channels cimport Channel
from skipcts.engines.mixing._engines cimport SkipMix
from skipcts.engines.mixing._state cimport MAX_LANES, MAX_LOGIT, Shape, Step


cdef float LEAST_CURVATURE = 0.002
cdef float NEGLIGIBLE_ERROR = 0.004
# Added to the diagonal of H, so that a few lucky decisions cannot choose a pattern.
cdef double RIDGE = 40
cdef double RELATIVE_RIDGE = 0.02


@cython.final
cdef class Trial(SkipMix):
    """The last lane of `y` is the mixer's own output."""

    cdef int width
    cdef float y[MAX_LANES + 8]
    cdef double gradient[MAX_LANES + 8]
    cdef float* curvature

    def __cinit__(self, Channel channel, data, recipe, size_t table_size, int mixed):
        if self.kind_count != 1 or channel.decoding:
            raise ValueError("a trial encodes one kind")
        self.width = (self.state.shape.matches + self.kinds[0].pattern_count + 8) // 8 * 8
        self.curvature = <float*>self.arena.allocate(self.width * self.width * sizeof(float))
        self.state.observe, self.state.observer = observe, <void*>self

    def study(self, Py_ssize_t start, Py_ssize_t scored, Py_ssize_t end):
        """Learn a window, which must follow the last one, and score it from `scored` on."""
        if not self.position <= start <= scored <= end <= self.size:
            raise ValueError("the window is out of order")
        with nogil:
            self.position = start
            self.resume(0)
            self.state.shape.observed = False
            self.run(&self.channel.coder, scored)
            self.state.shape.observed = True
            self.run(&self.channel.coder, end)

    cdef void observe(self, const Step* step) noexcept nogil:
        cdef Shape shape = self.state.shape
        cdef const float* features
        cdef float p = step.probability, error = step.bit - p
        cdef int lane
        if abs(error) < NEGLIGIBLE_ERROR:
            return
        for lane in range(shape.lanes):
            features = step.features + 8 * (lane >> 3) * shape.inputs + (lane & 7)
            self.y[lane] = features[0] + features[8]
        self.y[self.width - 1] = min(max(step.logit, -MAX_LOGIT), MAX_LOGIT)
        for lane in range(self.width):
            self.gradient[lane] += error * self.y[lane]
        self.kernel.add_outer_product(self.curvature, self.y, self.width,
                                      p * (<float>1 - p) + LEAST_CURVATURE)

    def choose(self, int fixed, int count):
        """The best `count` patterns after the first `fixed`, best first."""
        cdef int i, j, n = self.width
        cdef double* h = <double*>self.arena.allocate(n * n * sizeof(double))
        cdef double* g = self.gradient
        for i in range(n):
            for j in range(i + 1):
                h[i * n + j] = h[j * n + i] = self.curvature[i * n + j]
            h[i * n + i] += RIDGE + RELATIVE_RIDGE * h[i * n + i]
        lanes = list(range(self.state.shape.matches + self.kinds[0].pattern_count))
        for lane in [n - 1, *lanes[:self.state.shape.matches + fixed]]:
            eliminate(h, g, n, lane)
        left, chosen = lanes[self.state.shape.matches + fixed:], []
        while left and len(chosen) < count:
            gains = [g[i] * abs(g[i]) / max(h[i * n + i], 1) for i in left]
            chosen.append(left.pop(gains.index(max(gains))))
            eliminate(h, g, n, chosen[len(chosen) - 1])
        return [lane - self.state.shape.matches for lane in chosen]


cdef void observe(void* trial, const Step* step) noexcept nogil:
    (<Trial>trial).observe(step)


cdef void eliminate(double* h, double* g, int n, int pivot) noexcept:
    """One step of Gaussian elimination: leave only what the lane `pivot` cannot explain."""
    cdef double factor
    cdef int i, j
    for i in range(n):
        if i != pivot and h[pivot * n + pivot] > 1:
            factor = h[i * n + pivot] / h[pivot * n + pivot]
            g[i] -= factor * g[pivot]
            for j in range(n):
                h[i * n + j] -= factor * h[pivot * n + j]
            h[i * n + pivot] = 0
