"""What the maps and the mixer believe before they have seen any data."""

from skipcts.models._csrc cimport (CERTAIN, LOGIT_STEPS, MAP_STATES, MAX_LOGIT,
                                   MAX_MATCHES, SET_HEAD, STRENGTHS)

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


cdef double first_probability(int state, double doubt, double recency) noexcept:
    """For each state of `slot_state` in csrc/mixing_kernel.h."""
    cdef double ones = 0, total = 0, weight = 1, odds = 1
    cdef int age, band = (state >> 4 & 31) - 16
    if state >= 512:
        for _ in range(abs(2 * band + 1)):
            odds *= 1.189  # a band is half a bit wide
        return (odds if band >= 0 else 1) / (1 + odds)
    for age in range(state >> 6):
        ones, total, weight = ones + weight * (state >> age & 1), total + weight, weight * recency
    return (ones + doubt) / (total + 2 * doubt)


cdef Learnt new_learnt(Arena arena, const Mixer* mixer, int lanes, start) except *:
    """For a mixer of which `lanes` are in use. `start` is a tuning.Start."""
    cdef Learnt learnt
    cdef double doubt = start.doubt, recency = start.recency
    cdef int i, count = 8 * mixer.groups * MAP_STATES
    learnt.maps = <uint32_t*>arena.allocate(count * sizeof(uint32_t))
    for i in range(MAP_STATES):
        learnt.maps[i] = <uint32_t>(first_probability(i, doubt, recency) * (1 << 22)) << 10
    for i in range(MAP_STATES, count):
        learnt.maps[i] = learnt.maps[i - MAP_STATES]
    for i in range(mixer.set_count):
        count = SELECTOR_VALUES if i else 1
        learnt.sets[i] = <float*>arena.allocate(count * mixer.set_size * sizeof(float))
    for i in range(8 * mixer.inputs * mixer.mixed_groups):
        learnt.sets[0][SET_HEAD + i] = start.weights[i // 8 % mixer.inputs] / (lanes + start.spread)
    count = SELECTOR_VALUES * (8 * mixer.mixed_groups + 8) if mixer.switching else 0
    learnt.shares = <float*>arena.allocate(count * sizeof(float))
    # A lane's line starts up to 15 words before its slot.
    learnt.match_slots = <uint32_t*>arena.allocate(4 * (16 + 4 * MAX_MATCHES * STRENGTHS)) + 16
    return learnt
