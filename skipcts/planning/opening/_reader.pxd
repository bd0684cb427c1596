# Reads the blocks of a deflate stream, and distrusts them.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.transforms.deflate._format cimport (DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, FIXED,
                                                 LAST_LENGTH, LITERALS, LONGEST, LONGEST_CODE,
                                                 MOST_TOKENS, REPEAT, RUNS, SHORTEST, STORED, Block,
                                                 Run, Token, assign_words, run_bits, run_order,
                                                 shortest_run, use_fixed_codes)


cdef enum:
    QUICK_BITS = 10
    USED_DISTANCES = 30
    NO_SYMBOL = LITERALS


cdef enum Outcome:
    FINE
    INVALID
    SHORT  # the data ends within the block
    FULL   # the block has more bytes than there is room for


cdef struct Reader:
    const uint8_t* data
    size_t size
    size_t bit


cdef struct Decoder:
    uint16_t quick[1 << QUICK_BITS]  # 16 times a symbol, plus its word's length; or 0
    uint16_t counts[LONGEST_CODE + 1]
    uint16_t symbols[LITERALS]  # in the order of their words


cdef inline uint64_t peek(const Reader* reader) noexcept nogil:
    """At least 56 bits, with zeros beyond the end."""
    cdef size_t start = reader.bit // 8
    cdef uint64_t bits = 0
    if start + 8 <= reader.size:
        memcpy(&bits, reader.data + start, 8)
    elif start < reader.size:
        memcpy(&bits, reader.data + start, reader.size - start)
    return bits >> reader.bit % 8


cdef inline uint32_t take(Reader* reader, uint32_t count) noexcept nogil:
    cdef uint32_t value = peek(reader) & (1u << count) - 1
    reader.bit += count
    return value


cdef inline uint32_t take_padding(Reader* reader) noexcept nogil:
    return take(reader, -reader.bit % 8)


cdef inline bint make_decoder(Decoder* decoder, const uint8_t* lengths,
                              uint32_t count) noexcept nogil:
    cdef uint16_t words[LITERALS]
    cdef uint32_t places[LONGEST_CODE + 1]
    cdef uint32_t symbol, length, bits
    if not assign_words(lengths, count, words):
        return False
    memset(decoder, 0, sizeof(Decoder))
    for symbol in range(count):
        decoder.counts[lengths[symbol]] += 1
    places[1] = 0
    for length in range(1, LONGEST_CODE):
        places[length + 1] = places[length] + decoder.counts[length]
    for symbol in range(count):
        length, bits = lengths[symbol], words[symbol]
        if length:
            decoder.symbols[places[length]] = symbol
            places[length] += 1
        while 0 < length <= QUICK_BITS and bits < 1 << QUICK_BITS:
            decoder.quick[bits] = 16 * symbol + length
            bits += 1u << length
    return True


cdef inline uint32_t take_symbol(Reader* reader, const Decoder* decoder) noexcept nogil:
    cdef uint64_t bits = peek(reader)
    cdef uint32_t length, entry = decoder.quick[bits % (1 << QUICK_BITS)], rank = 0, passed = 0
    if entry:
        reader.bit += entry % 16
        return entry // 16
    for length in range(1, LONGEST_CODE + 1):
        rank = 2 * rank + (bits >> length - 1 & 1)  # among the words of this length or more
        if rank < decoder.counts[length]:
            reader.bit += length
            return decoder.symbols[passed + rank]
        rank -= decoder.counts[length]
        passed += decoder.counts[length]
    return NO_SYMBOL


cdef inline uint32_t take_value(Reader* reader, uint32_t symbol, int in_octave) noexcept nogil:
    """The opposite of `spelt`."""
    cdef uint32_t bits = max(<int>(symbol >> in_octave) - 1, 0)
    return (symbol - (bits << in_octave) << bits) + take(reader, bits)


cdef inline bint read_codes(Reader* reader, Block* block) noexcept nogil:
    cdef Decoder decoder
    cdef Run* run = block.runs
    cdef uint32_t place, symbol, size, length, start = 0
    block.literal_count = FIRST_LENGTH + take(reader, 5)
    block.distance_count = 1 + take(reader, 5)
    block.run_count = 4 + take(reader, 4)
    for place in range(RUNS):
        block.run_lengths[run_order(place)] = take(reader, 3) if place < block.run_count else 0
    if not make_decoder(&decoder, block.run_lengths, RUNS):
        return False
    while start < block.literal_count + block.distance_count:
        length = symbol = take_symbol(reader, &decoder)
        size = 1
        if symbol == NO_SYMBOL or (symbol == REPEAT and start == 0):
            return False
        if symbol >= REPEAT:
            size = shortest_run(symbol) + take(reader, run_bits(symbol))
            length = block.lengths[start - 1] if symbol == REPEAT else 0
        if start + size > block.literal_count + block.distance_count:
            return False
        memset(block.lengths + start, length, size)
        run[0] = Run(symbol, size)
        start += size
        run += 1
    return True


cdef inline Outcome read_tokens(Reader* reader, Block* block, size_t before,
                                size_t room) noexcept nogil:
    """The second spelling of the longest match counts as invalid, since it cannot be rebuilt."""
    cdef Decoder literals, distances
    cdef uint32_t symbol, length, distance
    if not (make_decoder(&literals, block.lengths, block.literal_count) and make_decoder(
            &distances, block.lengths + block.literal_count, block.distance_count)):
        return INVALID
    block.size = block.token_count = 0
    while block.size <= room and reader.bit <= 8 * reader.size:
        symbol = take_symbol(reader, &literals)
        if symbol == END_OF_BLOCK:
            return FINE
        if symbol > LAST_LENGTH or block.token_count == MOST_TOKENS:
            return INVALID
        length, distance = 1, symbol
        if symbol > END_OF_BLOCK:
            length = LONGEST
            if symbol < LAST_LENGTH:
                length = SHORTEST + take_value(reader, symbol - FIRST_LENGTH, 2)
                if length == LONGEST:
                    return INVALID
            symbol = take_symbol(reader, &distances)
            if symbol >= USED_DISTANCES:
                return INVALID
            distance = 1 + take_value(reader, symbol, 1)
            if distance > before + block.size:
                return INVALID
        block.tokens[block.token_count] = Token(length, distance)
        block.token_count += 1
        block.size += length
    return FULL


cdef inline Outcome read_block(Reader* reader, Block* block, size_t before,
                               size_t room) noexcept nogil:
    """Its matches may reach `before` bytes back. A stored block's bytes end at the reader."""
    cdef Outcome outcome = INVALID
    block.is_final = take(reader, 1)
    block.type = take(reader, 2)
    block.size = 0
    if block.type == STORED:
        block.padding = take_padding(reader)
        block.size = take(reader, 16)
        if take(reader, 16) ^ block.size == 0xFFFF:
            reader.bit += 8 * block.size
            outcome = FINE if block.size <= room else FULL
    elif block.type == FIXED:
        use_fixed_codes(block)
        outcome = read_tokens(reader, block, before, room)
    elif block.type == DYNAMIC and read_codes(reader, block):
        outcome = read_tokens(reader, block, before, room)
    if reader.bit + (0 if outcome == FINE else <int>LONGEST_CODE) > 8 * reader.size:
        return SHORT
    return outcome
