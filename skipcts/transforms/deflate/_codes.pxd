# Notes the head of a dynamic block, against what zlib would make of the block's tokens.

from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcmp, memcpy, memset

from skipcts.transforms._notes cimport (BlockOdds, LengthOdds, Tape, note_bit, note_guess,
                                        note_number, within)
from skipcts.transforms.deflate._format cimport (DISTANCES, END_OF_BLOCK, FEW_ZEROS, FIRST_LENGTH,
                                                 LITERALS, LONGEST_CODE, LONGEST_RUN_CODE,
                                                 MANY_ZEROS, REPEAT, RUNS, Block, Run, Token,
                                                 run_bits, run_order, shortest_run, spell_distance,
                                                 spell_length)
from skipcts.transforms.deflate._huffman cimport huffman_lengths


cdef inline void note_lengths(Tape* tape, LengthOdds* odds, const uint8_t* guesses,
                              uint8_t* lengths, uint32_t count, uint32_t limit) noexcept nogil:
    cdef uint32_t symbol, guess, length
    cdef bint right = True
    if note_bit(tape, &odds.all_right, memcmp(guesses, lengths, count) == 0):
        memcpy(lengths, guesses, count)
        return
    for symbol in range(count):
        guess, length = guesses[symbol], lengths[symbol]
        right = note_bit(tape, &odds.right[guess][right], length == guess)
        if right:
            length = guess
        elif note_bit(tape, odds.longer + guess, length > guess):
            length = guess + 1 + note_number(tape, &odds.difference, length - guess - 1)
        else:
            length = guess - 1 - note_number(tape, &odds.difference, guess - 1 - length)
        lengths[symbol] = within(tape, length, 0, limit)


cdef inline uint32_t used_count(const uint8_t* lengths, uint32_t count) noexcept nogil:
    while not lengths[count - 1]:
        count -= 1
    return count


cdef inline void note_both_codes(Tape* tape, Block* block) noexcept nogil:
    cdef BlockOdds* odds = &tape.odds.blocks
    cdef uint32_t counts[LITERALS + DISTANCES]
    cdef uint8_t guesses[LITERALS + DISTANCES]
    cdef uint8_t distances[DISTANCES]
    cdef uint32_t at, count
    cdef Token token
    memset(counts, 0, sizeof(counts))
    counts[<int>END_OF_BLOCK] = 1
    for at in range(block.token_count):
        token = block.tokens[at]
        if token.length == 1:
            counts[token.distance] += 1
        else:
            counts[spell_length(token.length).symbol] += 1
            counts[LITERALS + spell_distance(token.distance).symbol] += 1
    huffman_lengths(counts, LITERALS, LONGEST_CODE, guesses)
    huffman_lengths(counts + <int>LITERALS, DISTANCES, LONGEST_CODE, distances)
    count = note_guess(tape, &odds.literal_count, used_count(guesses, LITERALS),
                       block.literal_count)
    block.literal_count = within(tape, count, FIRST_LENGTH, LITERALS)
    count = note_guess(tape, &odds.distance_count, used_count(distances, DISTANCES),
                       block.distance_count)
    block.distance_count = within(tape, count, 1, DISTANCES)
    memcpy(guesses + block.literal_count, distances, block.distance_count)
    note_lengths(tape, &odds.lengths, guesses, block.lengths,
                 block.literal_count + block.distance_count, LONGEST_CODE)


cdef inline Run usual_run(const Block* block, uint32_t start) noexcept nogil:
    """The longest that starts here, and stays within one of the two codes."""
    cdef uint32_t first = 0 if start < block.literal_count else block.literal_count
    cdef uint32_t end = block.literal_count + (block.distance_count if first else 0)
    cdef uint32_t size = 1, length = block.lengths[start]
    while start + size < end and block.lengths[start + size] == length:
        size += 1
    if size >= 3 and length == 0:
        return Run(FEW_ZEROS, size) if size < 11 else Run(MANY_ZEROS, min(size, 138u))
    if size >= 3 and start > first and block.lengths[start - 1] == length:
        return Run(REPEAT, min(size, 6u))
    return Run(length, 1)


cdef inline bint is_same(Run a, Run b) noexcept nogil:
    return a.symbol == b.symbol and a.size == b.size


cdef inline bint has_usual_runs(const Block* block) noexcept nogil:
    cdef const Run* run = &block.runs[0]
    cdef uint32_t start = 0
    while start < block.literal_count + block.distance_count:
        if not is_same(run[0], usual_run(block, start)):
            return False
        start += run.size
        run += 1
    return True


cdef inline uint32_t sort_of(Run run) noexcept nogil:
    """0 for a single length, and 1 to 3 for the others."""
    return max(run.symbol - REPEAT + 1, 0)


cdef inline Run note_run(Tape* tape, const Block* block, uint32_t start, Run run) noexcept nogil:
    cdef BlockOdds* odds = &tape.odds.blocks
    cdef Run usual = usual_run(block, start)
    if note_bit(tape, odds.run_right + min(sort_of(usual), 1u), is_same(run, usual)):
        return usual
    cdef uint32_t sort = note_number(tape, odds.run_symbol + sort_of(usual), sort_of(run))
    if within(tape, sort, 0, 3) == 0:
        return Run(block.lengths[start], 1)
    cdef uint32_t symbol = REPEAT - 1 + sort, least = shortest_run(symbol)
    cdef uint32_t more = note_number(tape, odds.run_size + sort - 1, run.size - least)
    return Run(symbol, least + within(tape, more, 0, (1u << run_bits(symbol)) - 1))


cdef inline void note_codes(Tape* tape, Block* block) noexcept nogil:
    cdef BlockOdds* odds = &tape.odds.blocks
    cdef uint32_t counts[RUNS]
    cdef uint8_t guesses[RUNS]
    cdef Run* run = block.runs
    cdef uint32_t start = 0, count = RUNS
    note_both_codes(tape, block)
    cdef bint are_usual = note_bit(tape, &odds.all_runs_right,
                                   not tape.reading and has_usual_runs(block))
    memset(counts, 0, sizeof(counts))
    while start < block.literal_count + block.distance_count:
        run[0] = usual_run(block, start) if are_usual else note_run(tape, block, start, run[0])
        counts[run.symbol] += 1
        start += run.size
        run += 1
    huffman_lengths(counts, RUNS, LONGEST_RUN_CODE, guesses)
    note_lengths(tape, &odds.run_lengths, guesses, block.run_lengths, RUNS, LONGEST_RUN_CODE)
    while count > 4 and not block.run_lengths[run_order(count - 1)]:
        count -= 1
    block.run_count = within(tape, note_guess(tape, &odds.run_count, count, block.run_count),
                             4, RUNS)
