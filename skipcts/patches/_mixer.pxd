# Predicts one decision from eight hashed contexts, and mixes their logits. All is in whole numbers.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from skipcts.coding._range_coder cimport CERTAIN, Coder, code_bit
from skipcts.native._csrc cimport leading_zeros
from skipcts.native._table cimport bucket_of, extend_hash


cdef enum:
    CONTEXTS = 8
    SLOTS = 1 << 18
    GRADES = 8  # of a slot's count. Grade 0 is for a context that has no slot
    LOGIT_BITS = 6  # a logit is log2 of the odds, with this many bits after the point
    MOST_LOGIT = 20 << LOGIT_BITS
    # For a decision that is rarely 1, a context gets a slot only once it has had a 1. So to have no
    # slot speaks for a 0.
    ABSENT_LOGIT = -200
    MOST_COUNT = 30  # a slot stops slowing down here
    MOST_RARE_COUNT = 255
    WEIGHT_BITS = 20
    FIRST_WEIGHT = (35 << WEIGHT_BITS) // 100
    MOST_WEIGHT = 16 << WEIGHT_BITS
    LEAST_ERROR = 16384  # out of CERTAIN. A smaller one is not worth the time of an update
    # Weights learn at RATE, and by up to BOOST faster until they have had some SURPRISES.
    RATE = 12
    BOOST = 80
    SURPRISES = 1000
    RATE_BITS = 24


cdef struct Slot:
    uint32_t one  # the chance of a 1, out of 2^32
    uint16_t check
    uint16_t count


cdef struct Weights:
    int32_t by_grade[CONTEXTS][GRADES]
    int32_t bias
    int32_t surprises


cdef struct Mixer:
    Slot slots[SLOTS]
    uint32_t chances[2 * MOST_LOGIT + 1]  # of a 1 at each logit, out of CERTAIN
    uint32_t steps[MOST_RARE_COUNT + 1]  # the share of its error that a slot moves by, out of 2^16
    uint64_t contexts[CONTEXTS]  # of the next decision


cdef inline void start_mixer(Mixer* mixer) noexcept nogil:
    cdef uint64_t unit = 1 << LOGIT_BITS, odds
    cdef int logit, count
    for logit in range(MOST_LOGIT + 1):
        odds = (unit + logit % unit) << logit // unit  # the inverse of `logarithm`
        mixer.chances[MOST_LOGIT - logit] = CERTAIN * unit // (odds + unit)
        mixer.chances[MOST_LOGIT + logit] = CERTAIN - CERTAIN * unit // (odds + unit)
    for count in range(1, MOST_RARE_COUNT + 1):
        mixer.steps[count] = (2 << 16) // (2 * count + 1)


cdef inline void start_weights(Weights* weights) noexcept nogil:
    cdef int i, grade
    for i in range(CONTEXTS):
        for grade in range(GRADES):
            weights.by_grade[i][grade] = FIRST_WEIGHT


cdef inline uint64_t context(uint32_t a, uint32_t b, uint32_t c, uint32_t d) noexcept nogil:
    return extend_hash(<uint64_t>a << 32, b) + (<uint64_t>c << 32 | d)


cdef inline int bit_length(uint32_t value) noexcept nogil:
    return 63 - leading_zeros(2 * <uint64_t>value + 1)


cdef inline int32_t logarithm(uint32_t value) noexcept nogil:
    """To base 2, as a logit has it. It is a straight line between powers of two."""
    cdef int zeros = leading_zeros(value | 1)
    return (62 - zeros) * (1 << LOGIT_BITS) + (<uint64_t>(value | 1) << zeros >> 63 - LOGIT_BITS)


cdef inline int grade_of(uint32_t count) noexcept nogil:
    return count if count < 3 else min(bit_length(count) + 1, GRADES - 1)


cdef inline int64_t clamped(int64_t value, int64_t most) noexcept nogil:
    return min(max(value, -most), most)


cdef inline void learn_weights(Weights* weights, const int* grades, const int32_t* inputs,
                               int64_t error) noexcept nogil:
    cdef int32_t* weight
    cdef int i
    error *= RATE + BOOST * SURPRISES // (SURPRISES + weights.surprises)
    if llabs(error) > CERTAIN:
        weights.surprises += 1
    weights.bias = clamped(weights.bias + (error * (1 << LOGIT_BITS) >> RATE_BITS), MOST_WEIGHT)
    for i in range(CONTEXTS):
        weight = &weights.by_grade[i][grades[i]]
        weight[0] = clamped(weight[0] + (error * inputs[i] >> RATE_BITS), MOST_WEIGHT)


cdef inline void learn_slot(Mixer* mixer, Slot* slot, uint32_t most_count, bint bit) noexcept nogil:
    slot.count = min(slot.count + 1u, most_count)
    cdef uint64_t step = mixer.steps[slot.count]
    if bit:
        slot.one += step * ~slot.one >> 16
    else:
        slot.one -= step * slot.one >> 16


cdef inline bint decide(Mixer* mixer, Coder* coder, int question, Weights* weights, bint is_rare,
                        bint bit) noexcept nogil:
    """Code `bit` in the mixer's contexts, and learn it. Each `question` has slots of its own."""
    cdef Slot* slots[CONTEXTS]
    cdef uint16_t checks[CONTEXTS]
    cdef int32_t inputs[CONTEXTS]
    cdef int grades[CONTEXTS]
    cdef int64_t total = <int64_t>weights.bias * (1 << LOGIT_BITS)
    cdef uint64_t hash
    cdef int i
    for i in range(CONTEXTS):
        hash = extend_hash(mixer.contexts[i], <uint64_t>(CONTEXTS * question + i) << 56)
        slots[i], checks[i] = mixer.slots + bucket_of(hash, SLOTS), <uint16_t>hash
    for i in range(CONTEXTS):
        if slots[i].check == checks[i] and slots[i].count:
            grades[i] = grade_of(slots[i].count)
            inputs[i] = logarithm(slots[i].one) - logarithm(~slots[i].one)
        else:
            grades[i], inputs[i] = 0, ABSENT_LOGIT if is_rare else 0
        total += <int64_t>weights.by_grade[i][grades[i]] * inputs[i]
    cdef uint32_t one = mixer.chances[MOST_LOGIT + clamped(total >> WEIGHT_BITS, MOST_LOGIT)]
    bit = code_bit(coder, CERTAIN - one, bit)
    cdef int64_t error = (CERTAIN if bit else 0) - <int64_t>one
    if llabs(error) > LEAST_ERROR:
        learn_weights(weights, grades, inputs, error)
    for i in range(CONTEXTS):
        if not grades[i]:
            if is_rare and not bit:
                continue
            slots[i][0] = Slot(1u << 31, checks[i], 0)
        learn_slot(mixer, slots[i], MOST_RARE_COUNT if is_rare else MOST_COUNT, bit)
    return bit
