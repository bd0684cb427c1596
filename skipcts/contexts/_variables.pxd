# The variables that patterns are made of. Each is eight bytes, of which a pattern masks some.
# patterns.py describes them byte by byte.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.contexts._cells cimport Cells, follow_cells
from skipcts.native._csrc cimport load64
from skipcts.native._table cimport extend_hash


cdef enum:
    RECENT
    OLDER
    WORD
    LAST_WORD
    EARLIER_WORD
    SKELETON
    LINE
    FIELD
    NESTING
    AFTER_1
    AFTER_2
    AFTER_3
    MATCHES
    ABOVE
    ABOVE_2
    ABOVE_3
    FAR
    PHASE
    TREND
    LINES
    CELL
    LINK_1
    LINK_2
    LINK_3
    SAMPLE
    SO_FAR
    LAST_SAMPLE
    VARIABLES


cdef enum:
    MAX_FIELDS = 64
    FOLLOWER_BITS = 16


cdef struct Variables:
    uint64_t values[<int>VARIABLES]
    uint32_t wanted  # a bit for each variable that some pattern uses
    uint32_t stride
    uint32_t far
    uint8_t classes[256]
    # Lines and their fields, by position.
    uint32_t line_start
    uint32_t last_line_start
    uint32_t field
    uint32_t field_start
    uint32_t field_starts[MAX_FIELDS]
    uint32_t field_above
    uint32_t line_starts[4]  # for LINES, by line number
    Cells* cells
    # The last four bytes that followed each context of 1, 2 and 3 bytes.
    uint32_t* followers


cdef inline bint wants(const Variables* state, int first, int last) noexcept nogil:
    return state.wanted & (2u << last) - (1u << first) != 0


cdef inline uint8_t class_of(int byte) noexcept nogil:
    if c'a' <= byte <= c'z' or byte >= 128:
        return c'a'
    return c'A' if c'A' <= byte <= c'Z' else c'0' if c'0' <= byte <= c'9' else byte


cdef inline uint64_t with_byte(uint64_t value, int place, uint8_t byte) noexcept nogil:
    return value & ~(0xFFULL << 8 * place) | <uint64_t>byte << 8 * place


cdef inline uint64_t chosen(uint64_t mask, uint64_t yes, uint64_t no) noexcept nogil:
    return no ^ (yes ^ no) & mask


cdef inline uint64_t letter_mask(const Variables* state, uint8_t byte) noexcept nogil:
    """Masks of all ones, or none, stand in for branches that could not be guessed."""
    return -<uint64_t>(state.classes[byte] | 32 == c'a')


cdef inline uint64_t next_word(const Variables* state, uint8_t byte) noexcept nogil:
    cdef uint8_t caseless = byte | 32 & ~byte >> 2  # only ASCII has a case
    return extend_hash(state.values[<int>WORD], caseless) & letter_mask(state, byte)


cdef inline void follow_words(Variables* state, uint8_t byte) noexcept nogil:
    cdef uint64_t* values = state.values
    cdef uint8_t kind = state.classes[byte]
    cdef uint64_t word = values[<int>WORD], skeleton = values[<int>SKELETON]
    cdef uint64_t ends_word = -<uint64_t>(word != 0) & ~letter_mask(state, byte)
    cdef uint64_t is_new_kind = -<uint64_t>(kind != <uint8_t>skeleton)
    values[<int>WORD] = next_word(state, byte)
    values[<int>EARLIER_WORD] = chosen(ends_word, values[<int>LAST_WORD], values[<int>EARLIER_WORD])
    values[<int>LAST_WORD] = chosen(ends_word, word, values[<int>LAST_WORD])
    values[<int>SKELETON] = chosen(is_new_kind, skeleton << 8 | kind, skeleton)


cdef inline void follow_lines(Variables* state, const uint8_t* data, uint32_t position,
                              uint8_t byte) noexcept nogil:
    cdef uint64_t line = state.values[<int>LINE]
    cdef uint32_t above
    if byte == c'\n':
        state.last_line_start, state.line_start = state.line_start, position
        line = (line >> 24 & 0xFFFF) << 40
    elif not <uint8_t>(line >> 24):
        line = with_byte(line, 3, byte) if byte > 32 else line + (1ULL << 32) & ~(1ULL << 39)
    above = state.last_line_start + position - state.line_start
    line = line & ~0xFFFFFFULL | min(position - state.line_start, 255u)
    if above + 1 < state.line_start:
        line |= data[above] << 8 | data[above + 1] << 16
    state.values[<int>LINE] = line

    if byte in b'\n,\t ;|':
        state.field = 0 if byte == c'\n' else min(state.field + 1, MAX_FIELDS - 1u)
        state.field_above = state.field_starts[state.field]
        state.field_start = state.field_starts[state.field] = position
    above = state.field_above + position - state.field_start
    line = state.field | min(position - state.field_start, 255u) << 8
    if 0 < above < position:
        line |= data[above] << 16 | <uint64_t>(data[above - 1] == byte) << 24
    state.values[<int>FIELD] = line


cdef inline void follow_earlier_lines(Variables* state, const uint8_t* data, uint32_t position,
                                      uint8_t byte) noexcept nogil:
    cdef uint32_t* starts = state.line_starts
    cdef uint32_t above, number = state.values[<int>LINES] + (byte == c'\n') & 3
    if byte == c'\n':
        starts[number] = position
    above = starts[number - 2 & 3] + position - starts[number]
    state.values[<int>LINES] = number | min(position - starts[number], 255u) << 24
    if above < starts[number - 1 & 3]:
        state.values[<int>LINES] |= (data[above] == c'\n') << 8 | data[above] << 16


cdef inline void follow_nesting(Variables* state, uint8_t byte) noexcept nogil:
    cdef uint64_t* stack = &state.values[<int>NESTING]
    if (byte == c')' or byte == c']' or byte == c'}'
            or (byte == c'"' and <uint8_t>stack[0] == c'"')):
        stack[0] >>= 16
    elif byte == c'(' or byte == c'[' or byte == c'{' or byte == c'"':
        stack[0] = stack[0] << 16 | state.values[<int>RECENT] & 0xFFFF


cdef inline uint32_t* follower_entry(const Variables* state, int order, int back) noexcept nogil:
    """Of the context of `order` bytes that ended `back` bytes ago."""
    cdef uint32_t context = <uint32_t>state.values[<int>RECENT] >> 8 * back & (1u << 8 * order) - 1
    return (state.followers + ((order - 1) << FOLLOWER_BITS)
            + (context * 0x9E3779B1u >> 32 - FOLLOWER_BITS))


cdef inline void follow_followers(Variables* state, uint8_t byte, int order) noexcept nogil:
    cdef uint32_t* before = follower_entry(state, order, 1)
    before[0] = before[0] << 8 | byte
    state.values[<int>AFTER_1 + order - 1] = follower_entry(state, order, 0)[0]


cdef inline uint64_t window(const uint8_t* data, uint32_t position,
                            uint32_t distance) noexcept nogil:
    """The eight bytes in order whose fifth is `distance` back. Those yet to come are zeros."""
    if position < distance + 8:
        return 0
    if distance < 4:
        return load64(data + position - 8) >> 8 * (4 - distance)
    return load64(data + position - distance - 4)


cdef inline uint64_t clipped(int value) noexcept nogil:
    return min(max(value, 0), 255)


cdef inline void follow_records(Variables* state, const uint8_t* data,
                                uint32_t position) noexcept nogil:
    cdef uint64_t* values = state.values
    values[<int>ABOVE] = window(data, position, state.stride)
    values[<int>ABOVE_2] = window(data, position, 2 * state.stride)
    values[<int>ABOVE_3] = window(data, position, 3 * state.stride)
    values[<int>FAR] = window(data, position, state.far)
    values[<int>PHASE] = (position % state.stride | position % state.far << 16
                          | <uint64_t>position << 32)
    if not wants(state, TREND, TREND):
        return
    cdef uint64_t diagonal = window(data, position, state.stride + state.far)
    cdef int above = <uint8_t>(values[<int>ABOVE] >> 32), far = <uint8_t>(values[<int>FAR] >> 32)
    cdef int last = <uint8_t>values[<int>RECENT], corner = <uint8_t>(values[<int>ABOVE] >> 24)
    cdef int far_corner = <uint8_t>(values[<int>FAR] >> 24)
    values[<int>TREND] = (
        <uint8_t>(2 * above - <uint8_t>(values[<int>ABOVE_2] >> 32))
        | clipped(above + last - corner) << 8
        | <uint64_t><uint8_t>(above + far - <uint8_t>(diagonal >> 32)) << 16
        | <uint64_t><uint8_t>(last - corner) << 24
        | <uint64_t>((above + far + 1) // 2) << 32
        | <uint64_t><uint8_t>(last - corner - far_corner + <uint8_t>(diagonal >> 24)) << 40)


cdef inline void follow_recent(Variables* state, uint8_t byte) noexcept nogil:
    state.values[<int>OLDER] = state.values[<int>OLDER] << 8 | state.values[<int>RECENT] >> 56
    state.values[<int>RECENT] = state.values[<int>RECENT] << 8 | byte


cdef inline void follow(Variables* state, const uint8_t* data, uint32_t position) noexcept nogil:
    """Bring the variables up to `position`, from one byte before it."""
    cdef uint8_t byte = data[position - 1]
    cdef int order
    follow_recent(state, byte)
    if wants(state, WORD, SKELETON):
        follow_words(state, byte)
    if not wants(state, LINE, LINK_3):
        return
    if wants(state, LINE, FIELD):
        follow_lines(state, data, position, byte)
    if wants(state, NESTING, NESTING):
        follow_nesting(state, byte)
    for order in range(1, 4):
        if wants(state, AFTER_1 + order - 1, AFTER_1 + order - 1):
            follow_followers(state, byte, order)
    if wants(state, ABOVE, TREND):
        follow_records(state, data, position)
    if wants(state, LINES, LINES):
        follow_earlier_lines(state, data, position, byte)
    if wants(state, CELL, LINK_3):
        follow_cells(state.cells, byte, <uint8_t>(state.values[<int>RECENT] >> 8),
                     state.values + <int>CELL)
