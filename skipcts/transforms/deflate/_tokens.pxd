# Notes a block's tokens, each as right or wrong against the matcher's guess.

from libc.stdint cimport UINT32_MAX, int32_t, uint32_t

from skipcts.native._signals cimport heed_signals
from skipcts.transforms._notes cimport (HISTORIES, LENGTH_GRADES, Tape, TokenOdds, note_bit,
                                        note_number, within)
from skipcts.transforms.deflate._format cimport LONGEST, SHORTEST, Block, Token
from skipcts.transforms.deflate._matcher cimport (Matcher, Ranked, enter_up_to, find_ranked,
                                                  is_overworked, longest_match)


cdef enum:  # how a wrongly guessed match compares with the one that was found there
    UNFORESEEN
    NOT_PUT_OFF
    ELSEWHERE
    LONGER
    SHORTER


cdef struct Foresight:
    Token found  # the longest match here
    Token guess  # that, or a literal if a longer one follows
    uint32_t situation


cdef inline uint32_t grade_of(uint32_t length) noexcept nogil:
    if length < 7:
        return length - SHORTEST
    if length < 17:
        return 4 if length < 9 else 5 if length < 12 else 6
    return 7 if length < 33 else 8 if length < LONGEST else 9


cdef inline Foresight foresee(Matcher* matcher, int32_t place) noexcept nogil:
    cdef Token following, found = matcher.waiting
    if found.length == 0:
        found = longest_match(matcher, place, SHORTEST - 1)
    matcher.waiting.length = 0
    if found.length == 1:
        return Foresight(found, found, 0)
    if matcher.settings.is_lazy and found.length < matcher.settings.lazy:
        following = longest_match(matcher, place + 1, found.length)
        if following.length > found.length:
            matcher.waiting = following
            return Foresight(found, Token(1, 0), LENGTH_GRADES + (0 if found.length < 6 else 3)
                             + min(following.length - found.length, 3))
    return Foresight(found, found, 1 + grade_of(found.length))


cdef inline Token note_miss(Tape* tape, Matcher* matcher, int32_t place, Foresight sight,
                            Token token) noexcept nogil:
    cdef TokenOdds* odds = &tape.odds.tokens
    cdef uint32_t relation, length = token.length, found = sight.found.length
    cdef Ranked ranked = Ranked(0, 0)
    if sight.guess.length > 1 and note_bit(tape, odds.literal + sight.situation, length == 1):
        return Token(1, 0)
    if found == 1:
        relation, length = UNFORESEEN, SHORTEST + note_number(tape, &odds.length, length - SHORTEST)
    elif note_bit(tape, odds.same_length + sight.situation, length == found):
        relation, length = <int>NOT_PUT_OFF if sight.guess.length == 1 else <int>ELSEWHERE, found
    elif note_bit(tape, odds.longer + sight.situation, length > found):
        relation, length = LONGER, found + 1 + note_number(tape, &odds.more, length - found - 1)
    else:
        relation = SHORTER
        length = found - 1 - note_number(tape, odds.fewer + grade_of(found), found - 1 - length)
    within(tape, length, SHORTEST, min(matcher.size - place, <int32_t>LONGEST))
    if tape.failed:
        return Token(1, 0)
    if not tape.reading:
        ranked = find_ranked(matcher, place, length, UINT32_MAX, token.distance)
    ranked.rank = note_number(tape, odds.rank + relation, ranked.rank)
    if tape.reading:
        ranked = find_ranked(matcher, place, length, ranked.rank, 0)
    return Token(length, within(tape, ranked.distance, 1, place))


cdef inline Token note_token(Tape* tape, Matcher* matcher, int32_t place,
                             Token token) noexcept nogil:
    cdef Foresight sight = foresee(matcher, place)
    cdef uint32_t* odds = &tape.odds.tokens.right[sight.situation][matcher.history % HISTORIES]
    cdef bint right = token.length == sight.guess.length and (
        token.length == 1 or token.distance == sight.guess.distance)
    matcher.history *= 2
    if note_bit(tape, odds, right):
        token = sight.guess
    else:
        matcher.history += 1
        matcher.misses += 1
        matcher.waiting.length = 0
        token = note_miss(tape, matcher, place, sight, token)
    if token.length == 1:
        token.distance = matcher.data[place]
    elif not matcher.settings.is_lazy and token.length > matcher.settings.lazy:
        enter_up_to(matcher, place + 1)  # a hasty matcher does not look inside a long match
        matcher.chains.entered = place + token.length
    return token


cdef inline int note_tokens(Tape* tape, Matcher* matcher, Block* block, int32_t start,
                            uint32_t most) except -1 nogil:
    """Up to `most`, or to the end of the contents. It sets the block's size and count of tokens."""
    cdef int32_t place = start
    cdef uint32_t count = 0
    cdef size_t visits, work = 0
    while count < most and place < matcher.size and not tape.failed:
        visits = matcher.visits
        block.tokens[count] = note_token(tape, matcher, place, block.tokens[count])
        place += block.tokens[count].length
        count += 1
        tape.failed |= is_overworked(matcher, place)
        heed_signals(&work, 1 + (matcher.visits - visits) // 8)
    block.size, block.token_count = place - start, count
    return 0
