# The *notes* of an opened block: all that it takes to close its streams again, besides their
# contents.
#
# They are bits, each with odds of its own. An encoder first records a stream's bits on a tape, so
# that it can weigh them, replay them to verify the stream, and drop them. One call serves all
# directions.

from libc.stdint cimport uint16_t, uint32_t, uint64_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._odds cimport learn_odds, width_of_zero
from skipcts.coding._range_coder cimport Coder, code_bit
from skipcts.native._runtime cimport Arena


cdef enum:
    NUMBER_BITS = 31
    TOP_BITS = 3  # of a number, below its leading 1, that have odds of their own
    FIELDS = 16   # for the steps themselves
    # What a deflate stream's tokens are told apart by. deflate/_tokens.pxd says how.
    SITUATIONS = 20
    LENGTH_GRADES = 10
    HISTORIES = 8
    RELATIONS = 5


cdef struct Number:
    uint32_t longer[NUMBER_BITS]
    uint32_t top[NUMBER_BITS][1 << TOP_BITS]
    uint32_t rest


cdef struct Guess:
    uint32_t right
    Number otherwise


cdef struct TokenOdds:
    uint32_t right[SITUATIONS][HISTORIES]
    uint32_t literal[SITUATIONS]
    uint32_t same_length[SITUATIONS]
    uint32_t longer[SITUATIONS]
    Number length
    Number more
    Number fewer[LENGTH_GRADES]
    Number rank[RELATIONS]


cdef struct LengthOdds:
    # For the lengths of a Huffman code, by the guessed one.
    uint32_t all_right
    uint32_t right[16][2]
    uint32_t longer[16]
    Number difference


cdef struct BlockOdds:
    uint32_t is_last[2]
    uint32_t is_final[2]
    Number type[3]
    Guess padding
    Guess stored_size
    Guess token_count
    Guess literal_count
    Guess distance_count
    Guess run_count
    LengthOdds lengths
    LengthOdds run_lengths
    uint32_t all_runs_right
    uint32_t run_right[2]
    Number run_symbol[4]
    Number run_size[3]


cdef struct CountOdds:
    # By whether the count has come before.
    uint32_t right[2]
    uint32_t higher[2]
    Number low_bits[2]
    Number high_bits


cdef struct Odds:
    Number fields[FIELDS]
    TokenOdds tokens
    BlockOdds blocks
    CountOdds counts


cdef struct Tape:
    Odds* odds
    Coder* coder      # if it is NULL, bits go to the entries or come from them
    bint reading      # values are unknown until they are noted
    bint failed       # the tape or the coder has run out, or what was read is impossible
    uint16_t* entries  # each is twice the place of a bit's odds, plus the bit
    size_t count
    size_t capacity


cdef class Notes:
    cdef Tape tape
    cdef Arena arena
    cdef Channel channel


cdef inline bint note_bit(Tape* tape, uint32_t* odds, bint bit) noexcept nogil:
    cdef uint16_t place = odds - <uint32_t*>tape.odds
    if tape.coder != NULL:
        bit = code_bit(tape.coder, width_of_zero(odds[0]), bit)
        learn_odds(odds, bit)
        tape.failed |= tape.coder.exhausted
    elif tape.count == tape.capacity:
        tape.failed = True
    else:
        if tape.reading:
            bit = tape.entries[tape.count] & 1
            tape.failed |= tape.entries[tape.count] >> 1 != place
        else:
            tape.entries[tape.count] = 2 * place + bit
        tape.count += 1
    return bit


cdef inline uint32_t note_number(Tape* tape, Number* odds, uint32_t value) noexcept nogil:
    """One more than it has so many bits after its leading 1, in unary; then those bits."""
    cdef uint64_t whole = <uint64_t>value + 1
    cdef uint32_t* own
    cdef uint32_t found = 1
    cdef int place, bits = 0
    while bits < NUMBER_BITS - 1 and note_bit(tape, odds.longer + bits, whole >> bits > 1):
        bits += 1
    for place in range(bits - 1, -1, -1):
        own = &odds.rest
        if found < 1 << TOP_BITS:
            own = &odds.top[bits][found]
        found = 2 * found + note_bit(tape, own, whole >> place & 1)
    return found - 1


cdef inline uint32_t note_guess(Tape* tape, Guess* odds, uint32_t guess,
                                uint32_t value) noexcept nogil:
    if note_bit(tape, &odds.right, value == guess):
        return guess
    return note_number(tape, &odds.otherwise, value)


cdef inline uint32_t within(Tape* tape, uint32_t value, uint32_t low, uint32_t high) noexcept nogil:
    """A value that is out of range fails the tape, and gives way to a harmless one."""
    if low <= value <= high:
        return value
    tape.failed = True
    return low
