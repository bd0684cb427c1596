# Finds repeats as zlib's deflate does. With other settings it comes near to other programs.

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from skipcts.native._csrc cimport leading_zeros, load64
from skipcts.transforms.deflate._format cimport LONGEST, SHORTEST, WINDOW, Token


cdef enum:
    HASHES = 1 << 16
    MARGIN = 262  # by which zlib falls short of its window
    LAST_ORIGIN = 1 << 30
    # A stream may visit this many places for each of its bytes so far, and this many more.
    VISITS_PER_BYTE = 192
    SPARE_VISITS = 1 << 16
    BLOCK_VISITS = 1024  # that a block counts as


cdef struct Settings:
    # settings.py says what each means.
    uint32_t is_lazy
    uint32_t good
    uint32_t lazy
    uint32_t nice
    uint32_t chain
    uint32_t hash_bits
    uint32_t hash_bytes
    uint32_t shortest
    uint32_t far
    uint32_t window_bits
    uint32_t is_thorough
    uint32_t forgets


cdef struct Chains:
    # Places that have the same hash, latest first. Each is stored with the stream's origin added,
    # so that those of earlier streams are out of reach.
    int32_t heads[HASHES]
    int32_t earlier[WINDOW]
    int32_t entered  # the first place that has not been entered


cdef struct Matcher:
    Settings settings
    const uint8_t* data  # eight more bytes may be read after it
    int32_t size
    int32_t origin
    int32_t first  # the first place that a match may come from
    uint64_t visits
    Token waiting  # the longer match that has just put another off, or one of the length 0
    uint32_t history  # a bit for each recent token that was guessed wrongly
    uint32_t misses
    Chains chains
    Chains triples  # every place, by its three bytes


cdef inline void start_at(Matcher* matcher, int32_t place) noexcept nogil:
    matcher.first = place if matcher.settings.is_thorough else place + 1


cdef inline void pass_stored(Matcher* matcher, int32_t place, uint32_t size) noexcept nogil:
    """An empty stored block is a flush."""
    matcher.waiting.length = 0
    if size == 0 and matcher.settings.forgets:
        start_at(matcher, place)


cdef inline void start_stream(Matcher* matcher, const uint8_t* data, int32_t size) noexcept nogil:
    matcher.origin += matcher.size + WINDOW + 1
    if matcher.origin > LAST_ORIGIN:
        memset(&matcher.chains, 0, sizeof(Chains))
        memset(&matcher.triples, 0, sizeof(Chains))
        matcher.origin = WINDOW + 1
    matcher.data, matcher.size, matcher.visits = data, size, 0
    matcher.chains.entered = matcher.triples.entered = 0
    start_at(matcher, 0)
    matcher.waiting.length = matcher.history = matcher.misses = 0


cdef inline bint is_overworked(const Matcher* matcher, int32_t place) noexcept nogil:
    return matcher.visits > <uint64_t>VISITS_PER_BYTE * place + SPARE_VISITS


cdef inline uint32_t hash_at(const Matcher* matcher, int32_t place) noexcept nogil:
    cdef const uint8_t* data = matcher.data + place
    cdef uint32_t bits = matcher.settings.hash_bits, shift = (bits + 2) // 3
    if matcher.settings.hash_bytes == 4:
        return <uint32_t>load64(data) * 0x9E3779B1u >> 32 - bits
    return (data[0] << 2 * shift ^ data[1] << shift ^ data[2]) & (1u << bits) - 1


cdef inline uint32_t triple_at(const Matcher* matcher, int32_t place) noexcept nogil:
    return (<uint32_t>load64(matcher.data + place) << 8) * 0x9E3779B1u >> 16


cdef inline void enter(Chains* chains, uint32_t hash, int32_t place, int32_t origin) noexcept nogil:
    chains.earlier[place % <uint32_t>WINDOW] = chains.heads[hash]
    chains.heads[hash] = origin + place


cdef inline void enter_up_to(Matcher* matcher, int32_t end) noexcept nogil:
    cdef int32_t place
    for place in range(matcher.chains.entered, end):
        enter(&matcher.chains, hash_at(matcher, place), place, matcher.origin)
    matcher.chains.entered = max(matcher.chains.entered, end)


cdef inline int32_t before(const Matcher* matcher, const Chains* chains,
                           int32_t place) noexcept nogil:
    return chains.earlier[place % <uint32_t>WINDOW] - matcher.origin


cdef inline int32_t common_length(const uint8_t* a, const uint8_t* b, int32_t most) noexcept nogil:
    cdef uint64_t differences
    cdef int32_t length = 0
    while length < most:
        differences = load64(a + length) ^ load64(b + length)
        if differences:
            return min(length + (63 - leading_zeros(differences & -differences)) // 8, most)
        length += 8
    return most


cdef inline Token longest_match(Matcher* matcher, int32_t place, int32_t best) noexcept nogil:
    """One that is longer than `best`, or else a token of the length 1."""
    cdef const Settings* settings = &matcher.settings
    cdef const uint8_t* data = matcher.data
    cdef int32_t length, most = min(matcher.size - place, <int32_t>LONGEST)
    cdef Token found = Token(1, 0)
    if best >= most:
        return found
    enter_up_to(matcher, place)
    cdef int32_t nice = min(<int32_t>settings.nice, most)
    cdef int32_t reach = (1 << settings.window_bits) - (0 if settings.is_thorough else <int>MARGIN)
    cdef int32_t lowest = max(place - reach, matcher.first)
    # zlib reaches one place less far once it has tried the first.
    cdef int32_t later_lowest = lowest if settings.is_thorough else max(place - reach + 1, lowest)
    cdef int32_t other = matcher.chains.heads[hash_at(matcher, place)] - matcher.origin
    cdef uint32_t tried = 0
    cdef uint32_t tries = settings.chain >> 2 if best >= settings.good else settings.chain
    while tried < tries and other >= lowest:
        tried += 1
        if <uint16_t>load64(data + other + best - 1) == <uint16_t>load64(data + place + best - 1):
            length = common_length(data + other, data + place, most)
            if length > best:
                best, found = length, Token(length, place - other)
                if length >= nice:
                    break
        other, lowest = before(matcher, &matcher.chains, other), later_lowest
    matcher.visits += tried
    if found.length < settings.shortest or (found.length == SHORTEST
                                            and found.distance > settings.far):
        return Token(1, 0)
    return found


cdef struct Ranked:
    uint32_t rank      # how many nearer places have the same bytes
    uint32_t distance  # 0 if there is no such place


cdef inline Ranked find_ranked(Matcher* matcher, int32_t place, int32_t length, uint32_t rank,
                               uint32_t distance) noexcept nogil:
    """Among the places that have the next `length` bytes, that of this rank or this distance."""
    cdef const uint8_t* data = matcher.data
    cdef Chains* triples = &matcher.triples
    cdef int32_t other, lowest = max(place - WINDOW, 0)
    cdef uint32_t nearer = 0
    for other in range(max(triples.entered, lowest), place):
        enter(triples, triple_at(matcher, other), other, matcher.origin)
    triples.entered = place
    other = triples.heads[triple_at(matcher, place)] - matcher.origin
    while other >= lowest:
        if (data[other + length - 1] == data[place + length - 1]
                and common_length(data + other, data + place, length) == length):
            if nearer == rank or place - other == distance:
                return Ranked(nearer, place - other)
            nearer += 1
        matcher.visits += 1
        other = before(matcher, triples, other)
    return Ranked(0, 0)
