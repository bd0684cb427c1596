"""Quick looks at bytes that may be an array of numbers.

Each probes the same few places, and counts the bits in the differences between samples.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from skipcts.native._csrc cimport leading_zeros, load64, load64_swapped
from skipcts.native._table cimport bucket_of


cdef enum:
    MOST_PROBES = 512
    MOST_CHANNELS = 8
    PHASES = 24  # a multiple of the usual counts of channels
    # The high bytes of floats of moderate size, without the sign.
    LEAST_EXPONENT = 0x30
    MOST_EXPONENT = 0x4F


cdef struct Samples:
    const uint8_t* first
    Py_ssize_t count  # that are at least eight bytes from the end
    int width
    bint big_endian


cdef Samples samples_in(const uint8_t[::1] data, Py_ssize_t start, Py_ssize_t end, int width,
                        bint big_endian, Py_ssize_t reach) except *:
    if not (0 <= start < end <= data.shape[0] and 0 < width <= 8
            and 0 <= reach < (end - start - 8) // width):
        raise ValueError("the range is too short, or outside the data")
    return Samples(&data[start], (end - start - 8) // width, width, big_endian)


cdef inline uint64_t sample_at(const Samples* samples, Py_ssize_t number) noexcept nogil:
    """Moved to the top of 64 bits, so that differences wrap."""
    cdef const uint8_t* at = samples.first + number * samples.width
    cdef int spare = 64 - 8 * samples.width
    return load64_swapped(at) >> spare << spare if samples.big_endian else load64(at) << spare


cdef inline int bits_of(int64_t step, int unused) noexcept nogil:
    """In its size, above the low bits that are `unused`."""
    cdef uint64_t size = (0 - <uint64_t>step if step < 0 else <uint64_t>step) >> unused
    return 64 - leading_zeros(size) if size else 0


cdef inline Py_ssize_t place_of(int probe, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
    return first + bucket_of(probe * 0x9E3779B97F4A7C15ULL, end - first)


def roughness(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, ranks, lags,
              int probes, Py_ssize_t slope=0):
    """For each lag, the mean bits in the difference between samples that far apart.

    With a `slope`, each sample is first less the one that far back.
    """
    cdef Py_ssize_t lag, reach = max(lags) + slope
    cdef Samples samples = samples_in(data, start, end, ranks.width, ranks.big_endian, reach)
    cdef Py_ssize_t places[MOST_PROBES]
    cdef uint64_t values[MOST_PROBES]
    cdef uint64_t other
    cdef int i, total
    if not (0 < probes <= MOST_PROBES and min(lags) > 0 and slope >= 0):
        raise ValueError("a lag or the count of probes is out of range")
    for i in range(probes):
        places[i] = place_of(i, reach, samples.count)
        values[i] = sample_at(&samples, places[i])
        if slope:
            values[i] -= sample_at(&samples, places[i] - slope)
    found = []
    for lag in lags:
        total = 0
        for i in range(probes):
            other = sample_at(&samples, places[i] - lag)
            if slope:
                other -= sample_at(&samples, places[i] - lag - slope)
            total += bits_of(values[i] - other, 64 - 8 * samples.width)
        found.append(total / <double>probes)
    return found


def look_at(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, int width,
            bint big_endian, int probes):
    """How the bytes look as such samples. Return:

    - for each count of channels, the mean bits that the better of a level and a straight line
      through the channel's last samples leaves;
    - the same between samples that are far apart;
    - how many low bits are the same in all, which the others do not count;
    - the share of those that are not 0 which could be floats of moderate size.
    """
    cdef Samples samples = samples_in(data, start, end, width, big_endian, 2 * MOST_CHANNELS)
    cdef uint64_t runs[MOST_PROBES][2 * MOST_CHANNELS + 1]  # each from the newest sample back
    cdef int level[MOST_CHANNELS]
    cdef int line[MOST_CHANNELS]
    cdef uint64_t varied = 0
    cdef uint64_t* run
    cdef Py_ssize_t place
    cdef int i, lag, unused = 64 - 8 * width, far = 0, nonzero = 0, floats = 0
    if not 1 < probes <= MOST_PROBES:
        raise ValueError("the count of probes is out of range")
    with nogil:
        for i in range(probes):
            place = place_of(i, 2 * MOST_CHANNELS, samples.count)
            for lag in range(2 * MOST_CHANNELS + 1):
                runs[i][lag] = sample_at(&samples, place - lag)
                varied |= runs[i][lag] ^ runs[0][0]
            if runs[i][0]:
                nonzero += 1
                floats += LEAST_EXPONENT <= runs[i][0] >> 56 & 0x7F <= MOST_EXPONENT
        while varied and not varied >> unused & 1:
            unused += 1
        for lag in range(1, MOST_CHANNELS + 1):
            level[lag - 1] = line[lag - 1] = 0
            for i in range(probes):
                run = runs[i]
                level[lag - 1] += bits_of(run[0] - run[lag], unused)
                line[lag - 1] += bits_of(run[0] - 2 * run[lag] + run[2 * lag], unused)
        for i in range(1, probes):
            far += bits_of(runs[i][0] - runs[i - 1][0], unused)
    near = [min(level[i], line[i]) / <double>probes for i in range(MOST_CHANNELS)]
    return near, far / (probes - 1.0), unused - (64 - 8 * width), floats / max(<double>nonzero, 1)


def phase_roughness(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, ranks,
                    int probes):
    """The mean bits between neighbours, for each sample's number modulo 24."""
    cdef Samples samples = samples_in(data, start, end, ranks.width, ranks.big_endian, 2 * PHASES)
    cdef int totals[PHASES]
    cdef Py_ssize_t place
    cdef int i, phase
    for phase in range(PHASES):
        totals[phase] = 0
        for i in range(probes):
            place = PHASES * place_of(i, 1, samples.count // PHASES) + phase
            totals[phase] += bits_of(sample_at(&samples, place) - sample_at(&samples, place - 1),
                                     64 - 8 * samples.width)
    return [totals[phase] / <double>max(probes, 1) for phase in range(PHASES)]


def seam(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, ranks, Py_ssize_t row,
         int channels, int probes):
    """The mean bits between neighbours in the column where they differ most.

    If the row is right, that is where one edge of the picture meets the other.
    """
    cdef Samples samples = samples_in(data, start, end, ranks.width, ranks.big_endian, 2 * row)
    cdef Py_ssize_t firsts[MOST_PROBES]
    cdef Py_ssize_t column, place
    cdef int i, total, most = 0
    if not (0 < channels <= row and 0 < probes <= MOST_PROBES):
        raise ValueError("the row or the count of probes is out of range")
    for i in range(probes):
        firsts[i] = row * place_of(i, 1, samples.count // row)
    with nogil:
        for column in range(row):
            total = 0
            for i in range(probes):
                place = firsts[i] + column
                total += bits_of(sample_at(&samples, place) - sample_at(&samples, place - channels),
                                 64 - 8 * samples.width)
            most = max(most, total)
    return most / <double>probes
