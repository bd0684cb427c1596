"""Floats that lie on a regular grid, as the whole numbers that count their steps.

A count n stands for n * step / divisor + offset, rounded after each operation. The program that
made the floats may have rounded otherwise, so the notes correct each count's float where it first
comes, and again if it changes. So any floats can be restored: NaN, -0.0 and outliers too.
"""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from skipcts.native._runtime cimport Arena
from skipcts.transforms._notes cimport CountOdds, Notes, Tape, note_bit, note_number
from skipcts.transforms._words cimport load, store


cdef enum:
    REMEMBERED = 1 << 17  # counts, each in the place that its low bits give
    PART_BITS = 22  # a correction is noted in three parts
    LARGEST_COUNT = 1 << 28

# The floats of counts, and each number of a grid, are within these sizes or 0. So nothing overflows
# or is denormal, and every CPU computes the same.
cdef double LARGEST = 2.0 ** 100, SMALLEST = 2.0 ** -100


cdef struct Grid:
    int float_width
    bint big_endian
    int count_width
    int64_t lowest  # the count that is stored as 0
    double step
    double divisor
    double offset


cdef struct Memory:
    uint64_t bits
    uint64_t stored  # plus one


cdef bint is_moderate(double value) noexcept nogil:
    return SMALLEST <= fabs(value) <= LARGEST


cdef Grid checked(given) except *:
    if not (given.float_width in (4, 8) and 1 <= given.count_width <= 4
            and is_moderate(given.step) and is_moderate(given.divisor)
            and (given.offset == 0 or is_moderate(given.offset))):
        raise ValueError("there is no such grid")
    return Grid(given.float_width, given.big_endian, given.count_width, given.lowest, given.step,
                given.divisor, given.offset)


cdef inline uint64_t bits_for(const Grid* grid, int64_t count) noexcept nogil:
    cdef double value = count * grid.step / grid.divisor + grid.offset
    cdef float single
    cdef uint64_t bits = 0
    if is_moderate(value):
        single = <float>value
        memcpy(&bits, <void*>&value if grid.float_width == 8 else <void*>&single, grid.float_width)
    return bits


cdef inline bint find_count(const Grid* grid, const uint8_t* at, int64_t* count) noexcept nogil:
    """Whether the float there is near a count."""
    cdef uint64_t bits = load(at, grid.float_width, grid.big_endian)
    cdef double value
    cdef float single
    memcpy(<void*>&value if grid.float_width == 8 else <void*>&single, &bits, grid.float_width)
    value = ((value if grid.float_width == 8 else single) - grid.offset) * grid.divisor / grid.step
    if not fabs(value) < <int>LARGEST_COUNT:
        return False
    count[0] = <int64_t>(value + (0.5 if value > 0 else -0.5))
    return fabs(value - count[0]) < 0.125


def span_of_counts(const uint8_t[::1] floats not None, given):
    """The lowest and highest counts, and how many of the floats are near none."""
    cdef Grid grid = checked(given)
    cdef int64_t count = 0, lowest = LARGEST_COUNT, highest = -LARGEST_COUNT, strays = 0
    cdef Py_ssize_t i
    with nogil:
        for i in range(floats.shape[0] // grid.float_width):
            if find_count(&grid, &floats[i * grid.float_width], &count):
                lowest, highest = min(lowest, count), max(highest, count)
            else:
                strays += 1
    return lowest, highest, strays


def to_counts(const uint8_t[::1] floats not None, given):
    """Unsigned and little-endian. A float that is near no count is stored as 0."""
    cdef Grid grid = checked(given)
    cdef Py_ssize_t i, size = floats.shape[0] // grid.float_width
    cdef bytes counts = PyBytes_FromStringAndSize(NULL, size * grid.count_width)
    cdef uint8_t* out = <uint8_t*>PyBytes_AS_STRING(counts)
    cdef int64_t count = 0
    with nogil:
        for i in range(size):
            if not find_count(&grid, &floats[i * grid.float_width], &count):
                count = grid.lowest
            store(out + i * grid.count_width, grid.count_width, False, count - grid.lowest)
    return counts


cdef inline uint64_t corrected(Tape* tape, bint known, uint64_t guess,
                               uint64_t bits) noexcept nogil:
    """Note how far the bits of a float are from a guess, as whole numbers."""
    cdef CountOdds* odds = &tape.odds.counts
    if note_bit(tape, odds.right + known, bits == guess):
        return guess
    cdef bint higher = note_bit(tape, odds.higher + known, bits > guess)
    cdef uint64_t distance = (bits - guess if higher else guess - bits) - 1, found
    cdef uint32_t mask = (1u << PART_BITS) - 1
    cdef int part, shift
    found = note_number(tape, odds.low_bits + known, distance & mask)
    for part in range(1, 3):
        shift = part * PART_BITS
        found += <uint64_t>note_number(tape, &odds.high_bits, distance >> shift & mask) << shift
    return guess + found + 1 if higher else guess - found - 1


def to_floats(const uint8_t[::1] counts not None, given, Notes notes not None,
              const uint8_t[::1] floats=None):
    """With the true `floats`, this writes the notes. Without them it reads those."""
    cdef Grid grid = checked(given)
    cdef Py_ssize_t i, size = counts.shape[0] // grid.count_width
    cdef bint is_writing = floats is not None, known
    if counts.shape[0] % grid.count_width or (is_writing
                                              and floats.shape[0] != size * grid.float_width):
        raise ValueError("the counts are not whole")
    cdef Arena arena = Arena()
    cdef Memory* memories = <Memory*>arena.allocate(REMEMBERED * sizeof(Memory))
    cdef Memory* memory
    cdef bytes closed = PyBytes_FromStringAndSize(NULL, size * grid.float_width)
    cdef uint8_t* out = <uint8_t*>PyBytes_AS_STRING(closed)
    cdef uint64_t stored, guess, bits = 0
    with nogil:
        for i in range(size):
            stored = load(&counts[i * grid.count_width], grid.count_width, False)
            memory = memories + stored % REMEMBERED
            known = memory.stored == stored + 1
            guess = memory.bits if known else bits_for(&grid, grid.lowest + <int64_t>stored)
            if is_writing:
                bits = load(&floats[i * grid.float_width], grid.float_width, grid.big_endian)
            memory[0] = Memory(corrected(&notes.tape, known, guess, bits), stored + 1)
            store(out + i * grid.float_width, grid.float_width, grid.big_endian, memory.bits)
            if notes.tape.failed:
                break
    if notes.tape.failed:
        raise ValueError("the notes run out")
    return closed


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"REMEMBERED": REMEMBERED, "LARGEST_COUNT": LARGEST_COUNT,
          "LARGEST_FLOAT": LARGEST, "SMALLEST_FLOAT": SMALLEST}
