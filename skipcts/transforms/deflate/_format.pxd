# What RFC 1951 says of a deflate stream.

from libc.stdint cimport uint8_t, uint16_t, uint32_t

from skipcts.native._csrc cimport leading_zeros


cdef enum:
    WINDOW = 1 << 15
    SHORTEST = 3
    LONGEST = 258
    END_OF_BLOCK = 256
    FIRST_LENGTH = 257
    LAST_LENGTH = 285
    LITERALS = 288  # symbols of the first code, with the lengths
    DISTANCES = 32
    RUNS = 19       # symbols of the code in which the lengths of the other two are spelt
    LONGEST_CODE = 15
    LONGEST_RUN_CODE = 7
    LARGEST_STORED = 0xFFFF
    MOST_TOKENS = 1 << 22  # in a block. This limit is our own


cdef enum:  # a block's type
    STORED
    FIXED
    DYNAMIC


cdef enum:  # the symbols of runs; a lower one is a single length
    REPEAT = 16
    FEW_ZEROS
    MANY_ZEROS


cdef struct Token:
    uint16_t length    # 1 for a literal
    uint16_t distance  # or the literal's byte


cdef struct Run:
    uint8_t symbol
    uint8_t size


cdef struct Block:
    bint is_final
    uint32_t type
    uint32_t size     # of its contents
    uint32_t padding  # the bits before a stored block's size
    uint32_t token_count
    Token* tokens
    uint32_t literal_count
    uint32_t distance_count
    uint8_t lengths[LITERALS + DISTANCES]  # of both codes, end to end
    uint32_t run_count  # how many of these lengths its head has
    uint8_t run_lengths[RUNS]
    Run runs[LITERALS + DISTANCES]


cdef struct Spelling:
    # A length or a distance is a symbol, and then some plain bits.
    uint32_t symbol
    uint32_t bits
    uint32_t rest


cdef inline Spelling spelt(uint32_t value, int in_octave) noexcept nogil:
    """Each doubling has 2^`in_octave` symbols."""
    cdef uint32_t bits = max(63 - leading_zeros(value | 1) - in_octave, 0)
    return Spelling((bits << in_octave) + (value >> bits), bits, value & (1u << bits) - 1)


cdef inline Spelling spell_length(uint32_t length) noexcept nogil:
    if length == LONGEST:
        return Spelling(LAST_LENGTH, 0, 0)
    cdef Spelling spelling = spelt(length - SHORTEST, 2)
    spelling.symbol += FIRST_LENGTH
    return spelling


cdef inline Spelling spell_distance(uint32_t distance) noexcept nogil:
    return spelt(distance - 1, 1)


cdef inline uint32_t run_order(uint32_t place) noexcept nogil:
    """The symbol whose length a block's head has at this place."""
    if place < 4:
        return (REPEAT + place) % RUNS
    return 6 + place // 2 if place % 2 == 0 else 9 - place // 2


cdef inline uint32_t run_bits(uint32_t symbol) noexcept nogil:
    return 2 if symbol == REPEAT else 3 if symbol == FEW_ZEROS else 7


cdef inline uint32_t shortest_run(uint32_t symbol) noexcept nogil:
    return 11 if symbol == MANY_ZEROS else 3


cdef inline void use_fixed_codes(Block* block) noexcept nogil:
    cdef int symbol
    block.literal_count, block.distance_count = LITERALS, DISTANCES
    for symbol in range(LITERALS + DISTANCES):
        if symbol >= LITERALS:
            block.lengths[symbol] = 5
        else:
            block.lengths[symbol] = 9 if 144 <= symbol < 256 else 7 if 256 <= symbol < 280 else 8


cdef inline bint assign_words(const uint8_t* lengths, uint32_t count,
                              uint16_t* words) noexcept nogil:
    """The words of a code, first bit lowest. Return whether the lengths leave room for them all."""
    cdef uint32_t counts[LONGEST_CODE + 1]
    cdef uint32_t firsts[LONGEST_CODE + 1]
    cdef uint32_t length, symbol, word = 0
    for length in range(LONGEST_CODE + 1):
        counts[length] = 0
    for symbol in range(count):
        counts[lengths[symbol]] += 1
    firsts[0] = 0
    for length in range(1, LONGEST_CODE + 1):
        firsts[length] = 2 * word
        word = firsts[length] + counts[length]
    if word > 1u << LONGEST_CODE:
        return False
    for symbol in range(count):
        length = lengths[symbol]
        words[symbol] = reversed_bits(firsts[length]) >> 16 - length
        firsts[length] += 1
    return True


cdef inline uint32_t reversed_bits(uint32_t word) noexcept nogil:
    """The lowest 16."""
    word = (word & 0x5555) << 1 | word >> 1 & 0x5555
    word = (word & 0x3333) << 2 | word >> 2 & 0x3333
    word = (word & 0x0F0F) << 4 | word >> 4 & 0x0F0F
    return (word & 0xFF) << 8 | word >> 8
