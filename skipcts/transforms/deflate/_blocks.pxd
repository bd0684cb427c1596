# Notes a whole block. One function serves the encoder, which knows it, and the decoder.

from libc.stdint cimport int32_t, uint32_t

from skipcts.transforms._notes cimport BlockOdds, Tape, note_bit, note_guess, note_number, within
from skipcts.transforms.deflate._codes cimport note_codes
from skipcts.transforms.deflate._format cimport (DYNAMIC, LARGEST_STORED, MOST_TOKENS, STORED,
                                                 Block, use_fixed_codes)
from skipcts.transforms.deflate._matcher cimport BLOCK_VISITS, Matcher, is_overworked, pass_stored
from skipcts.transforms.deflate._tokens cimport note_tokens


cdef enum:
    USUAL_TOKENS = (1 << 14) - 1  # in a block of zlib's


cdef struct Progress:
    int32_t place  # in the contents
    bint has_ended
    bint has_begun
    # These are the last block's.
    uint32_t type
    uint32_t token_count
    uint32_t stored_size


cdef inline Progress progress_at(int32_t place) noexcept nogil:
    return Progress(place, False, False, DYNAMIC, USUAL_TOKENS, 0)


cdef inline int note_block(Tape* tape, Matcher* matcher, Progress* progress, Block* block,
                           bint is_last) except -1 nogil:
    """The last block of a step has all the contents that are left. It need not be the final one."""
    cdef BlockOdds* odds = &tape.odds.blocks
    cdef uint32_t left = matcher.size - progress.place
    is_last = note_bit(tape, odds.is_last + progress.has_begun, is_last)
    block.is_final = note_bit(tape, odds.is_final + is_last, block.is_final)
    block.type = within(tape, note_number(tape, odds.type + progress.type, block.type), 0, DYNAMIC)
    if block.type == STORED:
        block.padding = within(tape, note_guess(tape, &odds.padding, 0, block.padding), 0, 127)
        if not is_last:
            progress.stored_size = note_guess(tape, &odds.stored_size, progress.stored_size,
                                              block.size)
        block.size = within(tape, left if is_last else progress.stored_size, 0,
                            min(left, <uint32_t>LARGEST_STORED))
        pass_stored(matcher, progress.place, block.size)
    else:
        if not is_last:
            progress.token_count = note_guess(tape, &odds.token_count, progress.token_count,
                                              block.token_count)
        note_tokens(tape, matcher, block, progress.place,
                    <uint32_t>MOST_TOKENS if is_last
                    else within(tape, progress.token_count, 0, MOST_TOKENS))
        if block.type == DYNAMIC:
            note_codes(tape, block)
        else:
            use_fixed_codes(block)
    progress.place += block.size
    matcher.visits += BLOCK_VISITS
    tape.failed |= is_overworked(matcher, progress.place)
    progress.type, progress.has_begun, progress.has_ended = block.type, True, is_last
    return 0


cdef inline uint32_t note_padding(Tape* tape, uint32_t padding) noexcept nogil:
    """The rest of the last byte."""
    return within(tape, note_guess(tape, &tape.odds.blocks.padding, 0, padding), 0, 127)
