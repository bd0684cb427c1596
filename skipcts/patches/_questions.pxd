# The questions that spell how an echo differs from its source, and the contexts of each.
#
# Each function codes the answer that it is given, or reads one, and returns it.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.coding._range_coder cimport Coder
from skipcts.patches._addresses cimport (MOVED_ADDRESS, MOVED_TARGET, Addresses,
                                         foresees_change, outlook)
from skipcts.patches._mixer cimport Mixer, Weights, bit_length, context, decide


cdef enum Question:
    IS_CHANGED
    IS_GUESSED
    IS_NUMBER
    NEW_BYTE
    # The answers to these are numbers.
    RUN
    BASE
    SIGN
    ZEROS
    MAGNITUDE
    QUESTIONS


cdef enum:
    # How a change was spelled, if not by the number of a guess.
    AS_NUMBER = 9
    AS_BYTE = 10
    WEIGHT_SETS = 48  # for each question
    SIZE_BITS = 5  # of the count of a number's bits


cdef struct Trail:
    # What came before, with the latest in the lowest bits.
    uint32_t bytes
    uint32_t changes    # a bit a byte, set where a change starts
    uint32_t spellings  # four bits a change
    uint32_t spacings   # a byte a change: how many unchanged bytes came before it
    uint32_t since      # the unchanged bytes since the last change
    uint8_t byte_step   # what the last change that was spelled as a byte added to it
    bint was_negative   # the last that was spelled as a number


cdef struct Model:
    Coder* coder
    Trail trail
    uint32_t word  # the old one at this place, with zeros for what lies beyond the echo
    Addresses addresses
    Weights weights[<int>QUESTIONS][WEIGHT_SETS]
    Mixer mixer


cdef inline bint ask(Model* model, Question question, int weight_set, bint bit) noexcept nogil:
    cdef Weights* weights = &model.weights[<int>question][weight_set]
    return decide(&model.mixer, model.coder, question, weights, False, bit)


cdef inline uint32_t spacing(const Trail* trail) noexcept nogil:
    return min(trail.since, 255u)


cdef inline bint is_small(uint32_t word) noexcept nogil:
    """Whether it is within 2^24 of 0, as distances and most addresses are."""
    return <uint32_t>(word + (1 << 24)) < 2 << 24


cdef inline bint is_changed(Model* model, Coder* coder, uint32_t position, bint bit) noexcept nogil:
    """Does a change start at this byte?"""
    cdef const Trail* trail = &model.trail
    cdef uint64_t* contexts = model.mixer.contexts
    cdef uint32_t word = model.word, guessed = outlook(&model.addresses)
    cdef uint32_t since = spacing(trail), grade = bit_length(since) // 2
    contexts[0] = context(guessed, model.addresses.echoed, trail.spellings & 0xFF, position % 4)
    contexts[1] = context(guessed, trail.bytes & 0xFF, 0, 0)
    contexts[2] = context(guessed, trail.bytes & 0xFFFF, 0, 0)
    contexts[3] = context(word & 0xFF, trail.bytes & 0xFFFFFF, 0, 0)
    contexts[4] = context(word, 0, 0, 0)
    contexts[5] = context(since, trail.spacings & 0xFFFFFF, 0, 0)
    # Tables have a change every 4, 8, 24 or 32 bytes.
    contexts[6] = context(word >> 16, trail.changes & 0x80800088u, position % 8, 0)
    contexts[7] = context(word & 0xFF, trail.bytes & 0xFF, grade, 0)
    cdef int weight_set = 4 * grade
    if foresees_change(&model.addresses, MOVED_TARGET):
        weight_set += 1
    if foresees_change(&model.addresses, MOVED_ADDRESS):
        weight_set += 2
    cdef Weights* weights = &model.weights[<int>IS_CHANGED][weight_set]
    return decide(&model.mixer, coder, IS_CHANGED, weights, True, bit)


cdef inline bint is_guessed(Model* model, int guess, uint32_t agreeing, bint bit) noexcept nogil:
    """Is this guess right, which those with a bit in `agreeing` share?"""
    cdef const Trail* trail = &model.trail
    cdef const Addresses* addresses = &model.addresses
    cdef uint64_t* contexts = model.mixer.contexts
    contexts[0] = context(agreeing, addresses.echoed, 0, 0)
    contexts[1] = context(agreeing, addresses.made, 0, 0)
    contexts[2] = context(guess, trail.bytes & 0xFF, addresses.echoed, 0)
    contexts[3] = context(guess, trail.bytes & 0xFFFF, 0, 0)
    contexts[4] = context(agreeing, trail.spellings & 0xFFFF, 0, 0)
    contexts[5] = context(guess, spacing(trail), trail.spacings & 0xFF, trail.spellings & 0xFF00)
    contexts[6] = context(addresses.guesses[guess], min(trail.since, 24u), 0, 0)
    contexts[7] = context(guess, model.word >> 12, 0, 0)
    return ask(model, IS_GUESSED, guess, bit)


cdef inline bint is_number(Model* model, bint bit) noexcept nogil:
    """Is a number added to the whole word, as against one byte being replaced?"""
    cdef const Trail* trail = &model.trail
    cdef uint64_t* contexts = model.mixer.contexts
    contexts[0] = context(model.addresses.made, 0, 0, 0)
    contexts[1] = context(is_small(model.word), trail.bytes & 0xFF, 0, 0)
    contexts[2] = context(is_small(model.word), trail.bytes & 0xFFFF, 0, 0)
    contexts[3] = context(model.word >> 24, 0, 0, 0)
    contexts[4] = context(trail.spellings & 0xFFFF, 0, 0, 0)
    contexts[5] = context(model.word >> 16, 0, 0, 0)
    contexts[6] = context(spacing(trail), trail.spacings & 0xFF, 0, 0)
    contexts[7] = context(model.word, 0, 0, 0)
    return ask(model, IS_NUMBER, 0, bit)


cdef inline int foreseen(uint32_t byte, uint32_t node, int place) noexcept nogil:
    """One more than the bit of `byte` at `place`, or 0 if its bits above that are not `node`."""
    return 1 + (byte >> place & 1) if (256 | byte) >> place + 1 == node else 0


cdef inline uint8_t new_byte(Model* model, uint8_t byte) noexcept nogil:
    cdef const Trail* trail = &model.trail
    cdef uint64_t* contexts = model.mixer.contexts
    cdef uint32_t old = model.word & 0xFF, stepped = old + trail.byte_step & 0xFF
    cdef uint32_t node = 1, since = min(trail.since, 2u)  # a 1, and then the bits so far
    cdef int place, weight_set
    for place in range(7, -1, -1):
        weight_set = 8 * since + place
        if foreseen(old, node, place):
            weight_set += 24
        contexts[0] = context(node, old, 0, 0)
        contexts[1] = context(node, trail.bytes & 0xFF, 0, 0)
        contexts[2] = context(node, trail.bytes & 0xFFFF, 0, 0)
        contexts[3] = context(node, trail.bytes & 0xFF, old, 0)
        contexts[4] = context(node, model.word & 0xFFFFFF, 0, 0)
        contexts[5] = context(node, trail.bytes & 0xFFFFFF, old, 0)
        contexts[6] = context(weight_set, old >> place & 1, foreseen(stepped, node, place),
                              trail.spellings & 0xFF)
        contexts[7] = context(node, model.word & 0xFFFF00, 0, 0)
        node = 2 * node + ask(model, NEW_BYTE, weight_set, byte >> place & 1)
    return node & 0xFF


cdef inline void number_contexts(Model* model, uint32_t size, uint32_t node, uint32_t first_hint,
                                 uint32_t second_hint) noexcept nogil:
    cdef const Trail* trail = &model.trail
    cdef uint64_t* contexts = model.mixer.contexts
    contexts[0] = context(size, node, 0, 0)
    contexts[1] = context(size, node, 0, trail.bytes & 0xFF)
    contexts[2] = context(size, node, 0, trail.bytes & 0xFFFF)
    contexts[3] = context(size, node, 0, first_hint)
    contexts[4] = context(size, node, 0, second_hint)
    contexts[5] = context(size, node, 0, trail.spellings & 0xFFFF)
    contexts[6] = context(size, node, 0, trail.spacings & 0xFFFF)


cdef inline uint32_t number(Model* model, Question question, uint32_t value, uint32_t first_hint,
                            uint32_t second_hint) noexcept nogil:
    """How many bits one more than `value` has after its leading 1, and then those bits."""
    cdef uint32_t size = bit_length(value + 1) - 1, node = 1
    cdef int place
    for place in range(SIZE_BITS - 1, -1, -1):
        number_contexts(model, 0, node, first_hint, second_hint)
        model.mixer.contexts[7] = context(0, node, 0, 0)
        node = 2 * node + ask(model, question, 0, size >> place & 1)
    size, node = node - (1 << SIZE_BITS), 1
    for place in range(<int>size - 1, -1, -1):
        number_contexts(model, size, node, first_hint, second_hint)
        model.mixer.contexts[7] = context(1 + place, node & 1, 0, 0)
        node = 2 * node + ask(model, question, 1 + min(place, 3), value + 1 >> place & 1)
    return node - 1
