# Writes the bits of a deflate block.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.transforms.deflate._format cimport (DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, LITERALS,
                                                 REPEAT, RUNS, STORED, Block, Run, Spelling, Token,
                                                 assign_words, run_bits, run_order, shortest_run,
                                                 spell_distance, spell_length)


cdef struct Writer:
    uint8_t* data  # eight more bytes may be written after its capacity
    size_t size
    size_t capacity
    uint64_t bits  # that do not yet fill a byte
    uint32_t count
    bint failed


cdef struct Code:
    uint8_t lengths[LITERALS]
    uint16_t words[LITERALS]


cdef inline void put(Writer* writer, uint32_t value, uint32_t count) noexcept nogil:
    writer.bits |= <uint64_t>(value & (1u << count) - 1) << writer.count
    writer.count += count
    memcpy(writer.data + writer.size, &writer.bits, 8)
    writer.size += writer.count // 8
    writer.bits >>= writer.count & ~7u
    writer.count %= 8
    if writer.size > writer.capacity:
        writer.size, writer.failed = 0, True


cdef inline void pad(Writer* writer, uint32_t padding) noexcept nogil:
    put(writer, padding, -writer.count % 8)


cdef inline void make_code(Writer* writer, Code* code, const uint8_t* lengths,
                           uint32_t count) noexcept nogil:
    memset(code, 0, sizeof(Code))
    memcpy(code.lengths, lengths, count)
    writer.failed |= not assign_words(lengths, count, code.words)


cdef inline void put_symbol(Writer* writer, const Code* code, uint32_t symbol) noexcept nogil:
    put(writer, code.words[symbol], code.lengths[symbol])


cdef inline void put_spelling(Writer* writer, const Code* code, Spelling spelling) noexcept nogil:
    put_symbol(writer, code, spelling.symbol)
    put(writer, spelling.rest, spelling.bits)


cdef inline void write_codes(Writer* writer, const Block* block) noexcept nogil:
    cdef const Run* run = &block.runs[0]
    cdef uint32_t place, start = 0
    cdef Code code
    put(writer, block.literal_count - FIRST_LENGTH, 5)
    put(writer, block.distance_count - 1, 5)
    put(writer, block.run_count - 4, 4)
    for place in range(block.run_count):
        put(writer, block.run_lengths[run_order(place)], 3)
    make_code(writer, &code, block.run_lengths, RUNS)
    while start < block.literal_count + block.distance_count:
        put_symbol(writer, &code, run.symbol)
        if run.symbol >= REPEAT:
            put(writer, run.size - shortest_run(run.symbol), run_bits(run.symbol))
        start += run.size
        run += 1


cdef inline void write_stored(Writer* writer, const Block* block,
                              const uint8_t* contents) noexcept nogil:
    pad(writer, block.padding)
    put(writer, block.size, 16)
    put(writer, ~block.size, 16)
    writer.failed |= block.size > writer.capacity - writer.size
    if not writer.failed:
        memcpy(writer.data + writer.size, contents, block.size)
        writer.size += block.size


cdef inline void write_block(Writer* writer, const Block* block,
                             const uint8_t* contents) noexcept nogil:
    cdef Code literals, distances
    cdef Token token
    cdef uint32_t at
    put(writer, block.is_final, 1)
    put(writer, block.type, 2)
    if block.type == STORED:
        write_stored(writer, block, contents)
        return
    if block.type == DYNAMIC:
        write_codes(writer, block)
    make_code(writer, &literals, block.lengths, block.literal_count)
    make_code(writer, &distances, block.lengths + block.literal_count, block.distance_count)
    for at in range(block.token_count):
        token = block.tokens[at]
        if token.length == 1:
            put_symbol(writer, &literals, token.distance)
        else:
            put_spelling(writer, &literals, spell_length(token.length))
            put_spelling(writer, &distances, spell_distance(token.distance))
    put_symbol(writer, &literals, END_OF_BLOCK)
