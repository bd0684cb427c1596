"""What the maps and the mixer believe before they have seen any data."""

from skipcts.coding._range_coder cimport CERTAIN
from skipcts.engines.mixing._slots cimport (BANDS, FIRST_OLD_STATE, MAP_BITS, OLD_HISTORY,
                                            USES_BITS, YOUNG_COUNT)
from skipcts.engines.mixing._state cimport (FINAL_BANDS, LOGIT_STEPS, MAP_STATES, MAX_LOGIT,
                                            MAX_MATCHES, SELECTOR_VALUES, SET_HEAD, STRENGTHS)

cdef double HALF_BAND = 1.189  # a band is half a bit wide
cdef double HALF_STEP = 1.0054299011128027  # 2 ** (1 / (2 * LOGIT_STEPS))


cdef uint32_t* new_widths(Arena arena) except NULL:
    """2^24 / (1 + 2^logit) at the middle of each step. Logits are rounded towards 0."""
    cdef int step, middle = MAX_LOGIT * LOGIT_STEPS
    cdef uint32_t* widths = <uint32_t*>arena.allocate((2 * middle + 1) * sizeof(uint32_t))
    cdef double odds = HALF_STEP
    widths[middle] = CERTAIN // 2
    for step in range(1, middle + 1):
        odds = odds * HALF_STEP * HALF_STEP
        widths[middle + step] = <uint32_t>(<double>CERTAIN / (1 + odds))
        widths[middle - step] = CERTAIN - widths[middle + step]
    return widths


cdef double first_probability(int state, double doubt, double recency, double pull) noexcept:
    """For each state of `slot_state` in _slots.pxd."""
    cdef double ones = 0, total = 0, weight = 1, odds = 1
    cdef int age, band = (state >> OLD_HISTORY) % BANDS - BANDS // 2
    for age in range(OLD_HISTORY if state >= FIRST_OLD_STATE else state >> YOUNG_COUNT):
        ones, total, weight = ones + weight * (state >> age & 1), total + weight, weight * recency
    if state < FIRST_OLD_STATE:
        return (ones + doubt) / (total + 2 * doubt)
    for _ in range(abs(2 * band + 1)):
        odds *= HALF_BAND
    odds = (odds if band >= 0 else 1) / (1 + odds)
    return odds + pull * (ones / total - odds)


cdef Learnt new_learnt(Arena arena, Shape shape, int set_size, start) except *:
    """`start` is a skipmix_tuning.Start."""
    cdef Learnt learnt
    cdef double doubt = start.doubt, recency = start.recency, pull = start.pull
    cdef int i, count = 8 * shape.groups * MAP_STATES
    learnt.maps = <uint32_t*>arena.allocate(count * sizeof(uint32_t))
    for i in range(MAP_STATES):
        learnt.maps[i] = <uint32_t>(first_probability(i, doubt, recency, pull) * (1 << MAP_BITS))
        learnt.maps[i] <<= USES_BITS
    for i in range(MAP_STATES, count):
        learnt.maps[i] = learnt.maps[i - MAP_STATES]
    for i in range(shape.sets):
        count = SELECTOR_VALUES if i else 1
        learnt.sets[i] = <float*>arena.allocate(count * set_size * sizeof(float))
    for i in range(8 * shape.inputs * shape.mixed_groups):
        learnt.sets[0][SET_HEAD + i] = (start.weights[i // 8 % shape.inputs]
                                        / (shape.lanes + start.spread))
    count = SELECTOR_VALUES * (8 * shape.mixed_groups + 8) if shape.switching else 0
    learnt.shares = <float*>arena.allocate(count * sizeof(float))
    for i in range(shape.finals):
        learnt.finals[i] = <float*>arena.allocate(
            (<int>SELECTOR_VALUES if i else <int>FINAL_BANDS) * SELECTOR_VALUES * sizeof(float))
    # A lane's line starts up to 15 words before its slot.
    learnt.match_slots = <uint32_t*>arena.allocate(4 * (16 + 4 * MAX_MATCHES * STRENGTHS)) + 16
    return learnt
