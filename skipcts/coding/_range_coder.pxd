# The native twin of constriction's range coder: 32-bit words, 64-bit state, 24-bit precision.
#
# One call serves both directions, so each model has one loop. An encoder takes the value and
# returns it; a decoder ignores it and returns the value that it read.

from libc.stdint cimport UINT32_MAX, UINT64_MAX, int32_t, uint16_t, uint32_t, uint64_t

from skipcts.native._csrc cimport rarely


cdef enum:
    PRECISION = 24
    CERTAIN = 1 << PRECISION
    LEAVES = 16
    LEAF_PRECISION = 16


cdef struct Coder:
    bint foreign    # every value goes to the functions below instead
    bint decoding   # values are unknown until they are coded
    bint exhausted  # no room for more words, no more words to read, or a foreign coder failed
    uint64_t low    # in a decoder, the distance from the interval's bottom to the payload
    uint64_t range
    uint32_t* words
    size_t position
    size_t capacity
    size_t slack    # the zeros that a decoder may read beyond its words
    void* owner
    int (*foreign_bit)(void* owner, uint32_t zero_width, int bit) noexcept nogil
    uint32_t (*foreign_uniform)(void* owner, uint32_t value, int bits) noexcept nogil
    int (*foreign_leaf)(void* owner, const uint16_t* starts, int leaf) noexcept nogil


cdef inline void write_word(Coder* coder, uint32_t word) noexcept nogil:
    if coder.position < coder.capacity:
        coder.words[coder.position] = word
        coder.position += 1
    else:
        coder.exhausted = True


cdef inline uint32_t read_word(Coder* coder) noexcept nogil:
    """A decoder looks one word beyond the end of a whole payload, and never further."""
    cdef size_t position = coder.position
    coder.position += 1
    if position < coder.capacity:
        return coder.words[position]
    coder.exhausted |= position >= coder.capacity + coder.slack
    return 0


cdef inline void raise_low(Coder* coder, uint64_t step) noexcept nogil:
    cdef size_t position
    coder.low += step
    if coder.low < step:  # carry into the words already written
        position = coder.position
        while position > 0:
            position -= 1
            coder.words[position] += 1
            if coder.words[position]:
                break


cdef inline void narrow(Coder* coder, uint64_t step, uint64_t range) noexcept nogil:
    """Narrow the interval to `range` units, starting `step` above its bottom."""
    if coder.decoding:
        coder.low -= step
    else:
        raise_low(coder, step)
    if rarely(range >> 32 == 0):
        range <<= 32
        if coder.decoding:
            coder.low = coder.low << 32 | read_word(coder)
        else:
            write_word(coder, <uint32_t>(coder.low >> 32))
            coder.low <<= 32
    coder.range = range


cdef inline int code_bit(Coder* coder, uint32_t zero_width, int bit) noexcept nogil:
    """Code a bit that is 0 with probability zero_width / CERTAIN, which is neither 0 nor 1."""
    if rarely(coder.foreign):
        return coder.foreign_bit(coder.owner, zero_width, bit)
    cdef uint64_t unit = coder.range >> PRECISION, zero = unit * zero_width
    if coder.decoding:
        bit = coder.low >= zero
    cdef uint64_t if_one = 0 - <uint64_t>bit
    narrow(coder, zero & if_one, zero + ((unit << PRECISION) - 2 * zero & if_one))
    return bit


cdef inline uint32_t code_uniform(Coder* coder, uint32_t value, int bits) noexcept nogil:
    """Code a number of 1 to 16 bits, all values being equally likely."""
    if rarely(coder.foreign):
        return coder.foreign_uniform(coder.owner, value, bits)
    cdef uint64_t range = coder.range >> PRECISION << PRECISION - bits
    if coder.decoding:
        value = <uint32_t>(coder.low // range) & (1u << bits) - 1
    narrow(coder, range * value, range)
    return value


# One of 16 leaves is coded by where each starts, out of 2^16. They rise strictly from 0, and a 17th
# start of 0 stands for the end. A decoder finds the last leaf that starts at or before its point.


cdef inline uint16_t leaf_width(const uint16_t* starts, int leaf) noexcept nogil:
    return starts[leaf + 1] - starts[leaf]


cdef inline uint64_t leaf_unit(const Coder* coder) noexcept nogil:
    return coder.range >> PRECISION << PRECISION - LEAF_PRECISION


cdef inline uint16_t leaf_point(const Coder* coder) noexcept nogil:
    return min(coder.low // leaf_unit(coder), (1u << LEAF_PRECISION) - 1)


cdef inline void pass_leaf(Coder* coder, const uint16_t* starts, int leaf) noexcept nogil:
    cdef uint64_t unit = leaf_unit(coder)
    narrow(coder, unit * starts[leaf], unit * leaf_width(starts, leaf))


cdef inline uint32_t zero_width(double one) noexcept nogil:
    """The width to give `code_bit` for a bit that is 1 with this probability."""
    cdef int32_t width = CERTAIN - <int32_t>(one * <int>CERTAIN)
    return 1 if width < 1 else CERTAIN - 1 if width >= CERTAIN else width


cdef inline void start_decoding(Coder* coder) noexcept nogil:
    coder.low = <uint64_t>read_word(coder) << 32
    coder.low |= read_word(coder)


cdef inline void finish_encoding(Coder* coder) noexcept nogil:
    """Write the one or two words that name a point of the final interval, whatever follows."""
    if coder.range == UINT64_MAX:  # nothing was coded
        return
    cdef uint32_t top = <uint32_t>(coder.low + coder.range >> 32)
    raise_low(coder, UINT32_MAX)
    write_word(coder, <uint32_t>(coder.low >> 32))
    if coder.low >> 32 == top:
        write_word(coder, 0)


cdef inline int ignore_bit(void* owner, uint32_t zero_width, int bit) noexcept nogil:
    return bit


cdef inline uint32_t ignore_uniform(void* owner, uint32_t value, int bits) noexcept nogil:
    return value


cdef inline int ignore_leaf(void* owner, const uint16_t* starts, int leaf) noexcept nogil:
    return leaf


cdef inline Coder idle_coder() noexcept nogil:
    """One that takes values and does nothing with them."""
    return Coder(foreign=True, decoding=False, exhausted=False, low=0, range=0, words=NULL,
                 position=0, capacity=0, slack=0, owner=NULL, foreign_bit=ignore_bit,
                 foreign_uniform=ignore_uniform, foreign_leaf=ignore_leaf)
