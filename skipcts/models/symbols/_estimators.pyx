"""A logarithm from + - * / alone, because libm's differs between platforms."""

cdef double LN_2 = 0.6931471805599453
cdef double SQRT_2 = 1.4142135623730951
cdef double[12] ODD_RECIPROCALS = [1.0 / (2 * k + 1) for k in range(12)]


cdef double series_log(double x) noexcept nogil:
    """ln x for x >= 1, as 2 atanh((x - 1) / (x + 1)) once x is near 1."""
    cdef int k, halvings = 0
    while x > 256:
        x, halvings = x / 256, halvings + 8
    while x > SQRT_2:
        x, halvings = x / 2, halvings + 1
    cdef double ratio = (x - 1) / (x + 1), square = ratio * ratio, series = 0
    for k in range(11, -1, -1):
        series = series * square + ODD_RECIPROCALS[k]
    return halvings * LN_2 + 2 * ratio * series


cdef uint32_t number
for number in range(1, TABULATED_LOGS):
    LOGS[number] = series_log(number)

ESTIMATORS = {"kt": KT, "sad": SAD, "inheriting": INHERITING, "kneser-ney": KNESER_NEY,
              "rooted": ROOTED}
