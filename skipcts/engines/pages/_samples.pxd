# Codes an array of numbers with one step for each sample, however wide it is.
#
# The ranks are cut into *cells* of 2^shift, so that the curve is less than three cells wide. The
# 16 cells about its middle are the leaves of one page, each by its number modulo 16, and the
# page's bias is the curve's own distribution over them. The place within the cell is taken as even.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from skipcts.coding._odds cimport learn_odds
from skipcts.coding._range_coder cimport Coder, code_uniform
from skipcts.contexts._numbers cimport (Numbers, distance_of, finish_sample, follow_number,
                                        rank_before, start_sample, value_of)
from skipcts.contexts._variables cimport LAST_SAMPLE, SAMPLE, SO_FAR, follow
from skipcts.engines.pages._coding cimport code_by_odds, code_leaf, report
from skipcts.engines.pages._lines cimport find_lines, hash_contexts
from skipcts.engines.pages._model cimport learn, predict
from skipcts.engines.pages._state cimport (FAR_BITS, LANES, NARROWEST_SPREAD, PLACES, SPREADS,
                                           SPREADS_IN_OCTAVE, Bell, Part, Shape, State, Step)
from skipcts.engines.pages._step cimport count_round


cdef struct Window:
    int shift
    int spread       # the curve's width in cells, graded
    uint32_t middle  # the leaf of the curve's middle, and its place in that
    uint64_t first   # the lowest of the 16 cells


cdef inline Window window_for(const Numbers* numbers) noexcept nogil:
    cdef uint64_t bits, expected = numbers.expected
    cdef double width = numbers.curves[0].width, offset = 0.5
    cdef Window window
    if numbers.floating:
        width /= max(value_of(numbers, expected + 1) - value_of(numbers, expected), 1e-37)
    else:
        offset += min(max(numbers.curves[0].middle - distance_of(numbers, expected), -0.5), 0.49)
    memcpy(&bits, &width, sizeof(bits))
    cdef int spread = max(<int>(bits >> 50) - NARROWEST_SPREAD, 0)
    window.shift = max(spread - SPREADS + SPREADS_IN_OCTAVE, 0) // SPREADS_IN_OCTAVE
    window.shift = min(window.shift, 8 * numbers.width - 4)
    window.spread = min(spread - SPREADS_IN_OCTAVE * window.shift, SPREADS - 1)
    window.middle = <uint8_t>((expected * PLACES + <int>(offset * <int>PLACES)) >> window.shift)
    window.first = (expected >> window.shift) - LANES // 2 + window.middle % PLACES // (PLACES // 2)
    return window


cdef inline uint64_t code_even(State* state, Coder* coder, uint64_t value, int bits,
                               Shape shape) noexcept nogil:
    """The low `bits` bits of a value, the lowest 16 first."""
    cdef uint64_t found = 0
    cdef int some, done = 0
    while done < bits:
        some = min(bits - done, 16)
        found |= <uint64_t>code_uniform(coder, value >> done & (1u << some) - 1, some) << done
        done += some
    report(state, state.parts[0].position, 1.0 / (1ULL << bits), NULL, shape)
    return found


cdef inline bint code_learnt(State* state, Coder* coder, uint32_t* odds, bint bit,
                             Shape shape) noexcept nogil:
    bit = code_by_odds(state, coder, state.parts[0].position, odds[0], bit, shape)
    learn_odds(odds, bit)
    return bit


cdef inline uint64_t code_far_cell(State* state, Coder* coder, uint64_t first, uint64_t cell,
                                   Shape shape) noexcept nogil:
    """Its side of the window, and its distance: the count of its bits in unary, then those."""
    cdef Bell* bell = state.kind.bell
    cdef bint below = code_learnt(state, coder, &bell.below, <int64_t>(cell - first) < 0, shape)
    cdef uint64_t distance = first - cell if below else cell - first - (LANES - 1)
    cdef int bits = 0
    while bits < FAR_BITS - 1 and code_learnt(state, coder, bell.longer + bits,
                                              distance >> bits > 1, shape):
        bits += 1
    distance = 1ULL << bits | code_even(state, coder, distance, bits, shape)
    return first - distance if below else first + (LANES - 1) + distance


cdef inline uint64_t code_cell(State* state, Coder* coder, Part* part, Window window, uint64_t cell,
                               Shape shape) noexcept nogil:
    cdef Bell* bell = state.kind.bell
    cdef Step step
    if not code_learnt(state, coder, bell.within + window.spread, cell - window.first < LANES,
                       shape):
        return code_far_cell(state, coder, window.first, cell, shape)
    count_round(state)
    step.found = find_lines(state, part, shape)
    step.bias = &bell.biases[window.spread][window.middle]
    step.by_found = state.kind.learnt.by_found[step.found]
    step.byte_row = state.kind.numbers.channel * SPREADS + window.spread
    step.earlier_row = window.middle % PLACES
    predict(state, &step, shape)
    code_leaf(state, coder, part.position, &step, cell % LANES, shape)
    learn(state, &step, shape)
    return window.first + (step.leaf - window.first) % LANES


cdef inline void describe_past(State* state, Part* part) noexcept nogil:
    cdef const Numbers* numbers = state.kind.numbers
    part.variables.values[<int>SAMPLE] = numbers.channel << 3 | numbers.last_miss << 24
    part.variables.values[<int>LAST_SAMPLE] = rank_before(numbers, state.seen, part.position,
                                                          numbers.channels)


cdef inline void code_sample(State* state, Coder* coder, Part* part, Shape shape) noexcept nogil:
    cdef Numbers* numbers = state.kind.numbers
    cdef Window window = window_for(numbers)
    cdef uint64_t* values = part.variables.values
    cdef int byte
    values[<int>SAMPLE] |= window.middle << 8 | window.spread << 16
    values[<int>SO_FAR] = window.shift
    hash_contexts(state, part, shape)
    cdef uint64_t rank = rank_before(numbers, state.source, part.position + numbers.width, 1)
    cdef uint64_t cell = code_cell(state, coder, part, window, rank >> window.shift, shape)
    rank = cell << window.shift | code_even(state, coder, rank, window.shift, shape)
    for byte in range(numbers.width - 1, -1, -1):
        state.seen[part.position] = <uint8_t>(rank >> 8 * byte)
        part.position += 1
        follow(&part.variables, state.seen, part.position)
    numbers.so_far = rank & ~0ULL >> 64 - 8 * numbers.width
    finish_sample(numbers)
    describe_past(state, part)
    hash_contexts(state, part, shape)  # to fetch those that need no curve while it is aimed
    start_sample(numbers, state.seen, part.position)


cdef inline void code_samples(State* state, Coder* coder, Shape shape) noexcept nogil:
    """The bytes of a sample that the stretch cuts are taken as even."""
    cdef Part* part = state.parts[0]
    cdef Numbers* numbers = state.kind.numbers
    describe_past(state, part)
    while part.position < part.end and not coder.exhausted:
        if numbers.place == 0 and part.position + numbers.width <= part.end:
            code_sample(state, coder, part, shape)
            continue
        state.seen[part.position] = code_even(state, coder, state.source[part.position], 8, shape)
        part.position += 1
        follow(&part.variables, state.seen, part.position)
        follow_number(numbers, state.seen, part.position)
        describe_past(state, part)
