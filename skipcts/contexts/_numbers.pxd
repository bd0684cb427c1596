# Follows an array of numbers, byte by byte, for its curves and its variables.
#
# A filter has made each sample a *rank*: an unsigned number, highest byte first, in the same
# order as the values. So every decision of a byte code cuts an interval of values in two, and a
# curve's masses on the two sides predict it.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from skipcts.contexts._curve cimport Curve, absorb, aim, edge_at, flushed, mass_between, note_error
from skipcts.native._table cimport extend_hash


cdef enum:
    MAX_CURVES = 3
    MAX_CHANNELS = 8
    MEAN_MEMORY = 256  # samples


cdef struct Numbers:
    int width  # in bytes
    bint floating
    int channels
    int curve_count
    uint32_t thinning  # the fits learn from one sample in 2 to this power, of each channel
    bint is_fenced     # whether the fence moves to where the kind first starts
    Py_ssize_t fence   # what lies before it is no sample
    uint32_t frames    # that have begun
    Curve curves[MAX_CURVES]
    double means[MAX_CHANNELS]  # as distances from `base`
    uint32_t number             # of the sample
    int channel
    int place                   # of the byte in it
    uint64_t so_far             # its bytes before that
    uint64_t base               # the rank that distances are measured from
    double base_value
    double least                # the narrowest curve
    uint64_t expected           # the rank at the first curve's middle
    int last_miss               # of the first curve, graded
    int low                     # the byte is known to be at least this
    int high                    # and below this


cdef inline uint64_t rank_before(const Numbers* numbers, const uint8_t* data, Py_ssize_t position,
                                 uint32_t samples) noexcept nogil:
    cdef Py_ssize_t at, start = position - <Py_ssize_t>samples * numbers.width
    cdef uint64_t rank = 0
    if start < numbers.fence:
        return numbers.base
    for at in range(start, start + numbers.width):
        rank = rank << 8 | data[at]
    return rank


cdef inline double value_of(const Numbers* numbers, uint64_t rank) noexcept nogil:
    """Of a float, within 2^-99 and 2^100 in size, or 0."""
    cdef int mantissa_bits = 52 if numbers.width == 8 else 23
    cdef uint64_t sign = 1ULL << 8 * numbers.width - 1
    cdef uint64_t bits = (rank if rank & sign else ~rank) & sign - 1
    cdef int64_t exponent = <int64_t>(bits >> mantissa_bits) - (1023 if numbers.width == 8 else 127)
    cdef double size = 0
    bits = bits << 64 - mantissa_bits >> 12 if exponent < 100 else 0
    bits |= <uint64_t>(min(exponent, 100) + 1023) << 52
    if exponent > -100:
        memcpy(&size, &bits, sizeof(size))
    return size if rank & sign else -size


cdef inline uint64_t rank_at(const Numbers* numbers, double distance) noexcept nogil:
    cdef uint64_t bits = 0, sign = 1ULL << 8 * numbers.width - 1
    cdef double value = min(max(numbers.base_value + distance, -1e30), 1e30)
    cdef float single
    if not numbers.floating:
        distance = min(max(distance, -1e18), 1e18)
        bits = numbers.base + <int64_t>(distance + (0.5 if distance > 0 else -0.5))
        return bits if bits <= 2 * sign - 1 else 2 * sign - 1 if distance > 0 else 0
    if abs(value) > 1e-30 and numbers.width == 8:
        memcpy(&bits, &value, 8)
    elif abs(value) > 1e-30:
        single = <float>value
        memcpy(&bits, &single, 4)
    return ~bits & sign - 1 if bits & sign else bits | sign


cdef inline double distance_of(const Numbers* numbers, uint64_t rank) noexcept nogil:
    if numbers.floating:
        return value_of(numbers, rank) - numbers.base_value
    if numbers.width < 8:  # the same as below, without a branch that cannot be guessed
        return <double><int64_t>(rank - numbers.base)
    return <double>(rank - numbers.base) if rank >= numbers.base else -<double>(numbers.base - rank)


cdef inline int graded_size(double size) noexcept nogil:
    """About 2 log2(size), modulo 64."""
    cdef uint64_t bits
    memcpy(&bits, &size, sizeof(bits))
    return bits >> 51 & 63


cdef inline void read_taps(const Numbers* numbers, Curve* curve, const uint8_t* data,
                           Py_ssize_t position) noexcept nogil:
    """The first two loops are quicker forms of the last, for pixels and for sound."""
    cdef bint has_all = position - numbers.fence > <Py_ssize_t>curve.ring_mask * numbers.width
    cdef const uint8_t* sample
    cdef int tap, count = curve.count, base = numbers.base
    if has_all and numbers.width == 1:
        for tap in range(count):
            curve.inputs[tap] = data[position - curve.taps[tap]] - base
    elif has_all and numbers.width == 2:
        for tap in range(count):
            sample = data + position - 2 * curve.taps[tap]
            curve.inputs[tap] = (sample[0] << 8 | sample[1]) - base
    else:
        for tap in range(count):
            curve.inputs[tap] = distance_of(
                numbers, rank_before(numbers, data, position, curve.taps[tap]))


cdef inline void start_sample(Numbers* numbers, const uint8_t* data,
                              Py_ssize_t position) noexcept nogil:
    cdef uint64_t base = rank_before(numbers, data, position, numbers.curves[0].taps[0])
    cdef double shift = distance_of(numbers, base)
    cdef Curve* curve
    cdef int i
    for i in range(numbers.channels):
        numbers.means[i] = flushed(numbers.means[i] - shift) if numbers.number else 0
    numbers.base, numbers.least = base, 0.15
    if numbers.floating:
        numbers.base_value = value_of(numbers, base)
        numbers.least = 1e-30 + abs(numbers.base_value) * (1e-16 if numbers.width == 8 else 1e-8)
    for i in range(numbers.curve_count):
        curve = numbers.curves + i
        read_taps(numbers, curve, data, position)
        curve.inputs[curve.count] = numbers.means[numbers.channel]
        aim(curve, curve.fits + numbers.channel, numbers.number, numbers.least)
    numbers.expected = rank_at(numbers, numbers.curves[0].middle)
    numbers.place = numbers.so_far = 0


cdef inline void resume_numbers(Numbers* numbers, const uint8_t* data,
                                Py_ssize_t position) noexcept nogil:
    """At the start of a segment. Read as a sample, a header would spoil the fits for long."""
    if numbers.is_fenced and numbers.number == 0:
        numbers.fence = position
    numbers.channel = 0
    start_sample(numbers, data, position)


cdef inline void finish_sample(Numbers* numbers) noexcept nogil:
    cdef double target = distance_of(numbers, numbers.so_far)
    cdef Curve* curve = numbers.curves
    cdef double error, miss = 2 * (target - curve.middle) / curve.width
    cdef int i
    numbers.last_miss = <int>(min(max(miss, -7.0), 7.0) + 7.5)
    numbers.frames += numbers.channel == 0
    # The golden ratio spreads the samples that are learnt evenly, whatever the length of a row.
    cdef bint learnt = <uint64_t>(numbers.frames * 0x9E3779B9u) >> 32 - numbers.thinning == 0
    for i in range(numbers.curve_count):
        error = note_error(curve + i, curve[i].fits + numbers.channel, numbers.number, target)
        if learnt:
            absorb(curve + i, curve[i].fits + numbers.channel, target, error, numbers.least)
    numbers.means[numbers.channel] += (target - numbers.means[numbers.channel]) / <int>MEAN_MEMORY
    numbers.number += 1
    numbers.channel = numbers.channel + 1 if numbers.channel + 1 < numbers.channels else 0


cdef inline void describe_byte(const Numbers* numbers, const uint8_t* data, Py_ssize_t position,
                               uint64_t* values) noexcept nogil:
    """Set the three variables of numbers, which patterns.py describes."""
    cdef int shift = 8 * (numbers.width - 1 - numbers.place)
    cdef uint64_t upper = numbers.expected >> shift >> 8
    cdef uint64_t side = 0 if upper == numbers.so_far else 1 if upper < numbers.so_far else 2
    cdef uint64_t byte = <uint8_t>(numbers.expected >> shift) if side == 0 else 0
    cdef uint64_t where = numbers.place | numbers.channel << 3 | side << 6
    cdef uint64_t width = graded_size(numbers.curves[0].width)
    values[0] = where | byte << 8 | width << 16 | <uint64_t>numbers.last_miss << 24
    values[1] = extend_hash(numbers.place, numbers.so_far << 3)
    values[2] = rank_before(numbers, data, position - numbers.place, numbers.channels)


cdef inline void follow_number(Numbers* numbers, const uint8_t* data,
                               Py_ssize_t position) noexcept nogil:
    """Move on to `position`, from one byte before it."""
    numbers.so_far, numbers.place = numbers.so_far << 8 | data[position - 1], numbers.place + 1
    if numbers.place == numbers.width:
        finish_sample(numbers)
        start_sample(numbers, data, position)


cdef inline double point_below(const Numbers* numbers, int byte) noexcept nogil:
    """Where the values start whose current byte is `byte`, which may be 256."""
    cdef int shift = 8 * (numbers.width - 1 - numbers.place)
    cdef uint64_t rank = ((numbers.so_far << 8) + byte) << shift
    if byte == 256 and (rank == 0 or rank >> 8 * numbers.width - 1 > 1):
        return 1e60
    if rank == 0:
        return -1e60
    return distance_of(numbers, rank) - (0 if numbers.floating else 0.5)


cdef inline void open_interval(Numbers* numbers) noexcept nogil:
    cdef double low = point_below(numbers, 0), high = point_below(numbers, 256)
    cdef int i
    numbers.low, numbers.high = 0, 256
    for i in range(numbers.curve_count):
        numbers.curves[i].low = edge_at(numbers.curves + i, low)
        numbers.curves[i].high = edge_at(numbers.curves + i, high)


cdef inline void split_interval(Numbers* numbers, int threshold, float* ones) noexcept nogil:
    """Each curve's probability that the byte is `threshold` or more."""
    cdef double point = point_below(numbers, threshold), zero, one, even
    cdef Curve* curve
    cdef int i
    for i in range(numbers.curve_count):
        curve = numbers.curves + i
        curve.split = edge_at(curve, point)
        even = 1e-14 * curve.split.tail  # what is left where an interval is too narrow to measure
        zero = mass_between(curve.low, curve.split) + even * (threshold - numbers.low)
        one = mass_between(curve.split, curve.high) + even * (numbers.high - threshold)
        ones[i] = <float>min(max(one / (zero + one), 1e-6), 1 - 1e-6)


cdef inline void narrow_interval(Numbers* numbers, int threshold, bint bit) noexcept nogil:
    cdef int i
    for i in range(numbers.curve_count):
        (&numbers.curves[i].low if bit else &numbers.curves[i].high)[0] = numbers.curves[i].split
    (&numbers.low if bit else &numbers.high)[0] = threshold
