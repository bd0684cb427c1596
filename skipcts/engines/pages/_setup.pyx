"""Lays a kind out for the kernel, with what it believes before it has seen any data."""

from libc.math cimport sqrt
from libc.string cimport memset

from skipcts.coding._odds cimport ODDS_BITS, even_odds
from skipcts.contexts._curve cimport Curve, edge_at, mass_between
from skipcts.contexts._match cimport graded
from skipcts.contexts._setup cimport new_cells, new_numbers, variables_of
from skipcts.contexts._variables cimport VARIABLES
from skipcts.engines.pages._state cimport (FAR_BITS, GRADES, LANES, LINE_STATES, LONGEST_MATCH,
                                           MAX_CONTEXTS, MAX_MISSES, MAX_PAGES, MAX_WORDS, NO_BYTE,
                                           NO_LEAF, ONE, PAGE, PLACES, REFUTED, SPREADS,
                                           SPREADS_IN_OCTAVE, STRENGTHS, Bell, Learnt,
                                           Page, Trust, Word)
from skipcts.native._table cimport extend_hash


cdef enum:
    # A line's state is 0 while it is new. Up to LONGEST_STEADY it counts visits that all saw one
    # leaf. After that it has how often the leaf has changed, and its latest run, each from 1 to 3.
    LONGEST_STEADY = 6
    FORGIVING = 16  # a match loses one miss each time that it has been right this often in a row
    SHORTEST_MATCH = 4
    EMPTY_SIDE = 16000  # the first logit of a decision that has no byte on one side


cdef int lane_of(int leaf, int level) noexcept:
    """That of the decision above a leaf."""
    return (leaf & 8) + (1 << level >> 1) + ((leaf & 7) >> 4 - level) if level else 0


cdef void fill(Vector* vector, int value) noexcept:
    cdef int lane
    for lane in range(LANES):
        vector.lanes[lane] = value


cdef int set_up_constants(State* state) except -1:
    cdef int leaf, level, number, changes, run
    for leaf in range(LANES):
        state.leaf_numbers.lanes[leaf] = leaf
        for level in range(4):
            goes_right = leaf >> 3 - level & 1
            state.paths[leaf].lanes[lane_of(leaf, level)] = 1 if goes_right else -1
            state.turns[level].lanes[leaf] = -1 if goes_right else 0
    state.after_same[0] = state.after_other[0] = 1
    for number in range(1, LONGEST_STEADY + 1):
        state.after_same[number] = min(number + 1, <int>LONGEST_STEADY)
        state.after_other[number] = LONGEST_STEADY + 1
    for number in range(LONGEST_STEADY + 1, LINE_STATES):
        changes, run = divmod(number - LONGEST_STEADY - 1, 3)
        state.after_same[number] = LONGEST_STEADY + 1 + 3 * changes + min(run + 1, 2)
        state.after_other[number] = LONGEST_STEADY + 1 + 3 * min(changes + 1, 2)
    set_up_trusts(state)
    for number in range(256):
        state.bit_counts[number] = state.bit_counts[number >> 1] + (number & 1)
        state.grades[number] = graded(number)
        state.runs[False][number], state.runs[True][number] = number >> 2, min(number + 1, 255)
    return 0


cdef void set_up_trusts(State* state) noexcept:
    cdef Trust* trust
    cdef int misses, length, longer, forgiven
    for misses in range(MAX_MISSES + 1):
        for length in range(LONGEST_MATCH + 1):
            trust, longer = &state.trusts[misses][length], min(length + 1, <int>LONGEST_MATCH)
            forgiven = max(misses - 1, 0) if longer % FORGIVING == FORGIVING - 1 else misses
            trust.next[False] = &state.trusts[misses + 1][0]
            trust.next[True] = &state.trusts[forgiven][longer]
            trust.strength = graded(length) + 16 * min(misses, 3)
            trust.bar = max(length + 1, <int>SHORTEST_MATCH)
    trust = &state.trusts[MAX_MISSES + 1][0]
    trust.next[False] = trust.next[True] = trust
    trust.no_byte, trust.bar = NO_BYTE, SHORTEST_MATCH


cdef int set_up_kind(Kind* kind, Arena arena, int number, described, tuning) except -1:
    cdef int i
    if not (0 < len(described.patterns) <= MAX_CONTEXTS and len(described.pages) <= MAX_PAGES
            and (described.pages or described.numbers)):
        raise ValueError("the kind is beyond the engine's limits")
    kind.number, kind.contexts = number, len(described.patterns)
    kind.wanted, kind.stride, kind.far = variables_of(described), described.stride, described.far
    kind.sure, kind.tuning = described.sure << ODDS_BITS - 12, tuning.for_kernel()
    kind.hashed[1], kind.hashed[0] = divmod(256 ** described.match - 1, 2 ** 64)
    fill(&kind.large_error, kind.tuning.large_error)
    for i in range(MAX_CONTEXTS):
        kind.seeds[i] = extend_hash(0, number << 8 | i) >> 32
    set_up_words(kind, arena, described.words())
    kind.learnt = <Learnt*>arena.allocate(sizeof(Learnt))
    set_up_learnt(kind.learnt, kind.contexts, tuning)
    kind.pages = <Page*>arena.allocate(len(described.pages) * sizeof(Page))
    for i in reversed(range(len(described.pages))):
        set_up_page(kind, i, described.pages)
    if described.numbers:
        kind.numbers = new_numbers(arena, described.numbers, described.filter)
        kind.numbers.thinning = described.thinning
        kind.bell = new_bell(arena)
    if described.columns:
        kind.cells = new_cells(arena, described.columns)
    return 0


cdef int set_up_words(Kind* kind, Arena arena, dict words) except -1:
    cdef Word* word
    cdef int context
    if len(words) > MAX_WORDS or not all([0 <= number < 2 * VARIABLES for number in words]):
        raise ValueError("a pattern is invalid")
    kind.words = <Word*>arena.allocate(len(words) * sizeof(Word))
    for number, masks in words.items():
        word = kind.words + kind.word_count
        word.number, word.multiplier = number, extend_hash(0, number) >> 32 | 1
        for context in range(kind.contexts):
            word.masks[context] = masks[context]
        kind.word_count += 1
    return 0


cdef int set_up_page(Kind* kind, int number, pages) except -1:
    """The pages that it leads to come later, and are set up already."""
    cdef Page* page = kind.pages + number
    cdef int leaf, level, byte, target
    cdef int sides[<int>LANES][2]  # how many leaves are in use on each side of each decision
    memset(page.leaves, NO_LEAF, sizeof(page.leaves))
    memset(sides, 0, sizeof(sides))
    for leaf in range(LANES):
        if pages[number][leaf] is None:
            continue
        target = page.targets[leaf] = pages[number][leaf]
        if not (0 <= target < PAGE or number < target - PAGE < len(pages)):
            raise ValueError("a leaf leads nowhere")
        if target < PAGE:
            page.leaves[target] = leaf
        else:
            for byte in range(256):
                if kind.pages[target - PAGE].leaves[byte] != NO_LEAF:
                    page.leaves[byte] = leaf
        for level in range(4):
            sides[lane_of(leaf, level)][leaf >> 3 - level & 1] += 1
    for leaf in range(LANES):
        if not sides[leaf][1]:
            page.bias.lanes[leaf] = -EMPTY_SIDE
        elif not sides[leaf][0]:
            page.bias.lanes[leaf] = EMPTY_SIDE
    return 0


cdef int set_up_learnt(Learnt* learnt, int contexts, tuning) except -1:
    cdef int context, number, grade, pull, refutation
    weights, pulls = tuning.first_weights(contexts), tuning.first_pulls(contexts)
    for context in range(contexts):
        for number in range(LINE_STATES):
            fill(&learnt.by_state[context][number].weight, weights[number])
            fill(&learnt.by_state[context][number].last_leaf, pulls[number])
    refutation = tuning.first_refutation()
    for number, pull in enumerate(tuning.first_match_pulls()):
        for grade in range(GRADES):
            fill(&learnt.match_by_gate[grade][number], pull)
        fill(&learnt.match_by_gate[<int>REFUTED][number], refutation)
    for grade in range(GRADES):
        for number in range(STRENGTHS):
            learnt.odds[grade][number] = even_odds()
    return 0


cdef Bell* new_bell(Arena arena) except NULL:
    cdef Bell* bell = <Bell*>arena.allocate(sizeof(Bell))
    cdef double masses[<int>LANES]  # of the cells, by their distance from the middle's, modulo 16
    cdef Curve curve
    cdef int spread, octave, within, place, first, cell, leaf
    bell.below = even_odds()
    for leaf in range(FAR_BITS):
        bell.longer[leaf] = even_odds()
    for spread in range(SPREADS):
        bell.within[spread] = even_odds()
        octave, within = spread // SPREADS_IN_OCTAVE, spread % SPREADS_IN_OCTAVE
        curve.width = (1 << octave) * (1 + (within + 0.5) / <int>SPREADS_IN_OCTAVE) / 8
        for place in range(PLACES):
            curve.middle, first = (place + 0.5) / <int>PLACES, place // (PLACES // 2) - LANES // 2
            for cell in range(first, first + LANES):
                masses[cell & 15] = mass_between(edge_at(&curve, cell), edge_at(&curve, cell + 1))
            for leaf in range(LANES):
                set_logits(&bell.biases[spread][leaf * PLACES + place], masses, leaf)
    return bell


cdef void set_logits(Vector* logits, const double* masses, int middle) noexcept:
    """Those that `squashed` turns into these masses, with the first at the leaf `middle`."""
    cdef double sums[<int>LANES]
    cdef double zero, one, size
    cdef int leaf, level, node
    for leaf in range(LANES):
        sums[leaf] = masses[leaf - middle & 15]
    for level in range(3, -1, -1):
        for node in range(1 << level):
            zero, one = sums[2 * node], sums[2 * node + 1]
            size = (1 - sqrt(sqrt(sqrt(2 * min(zero, one) / (zero + one))))) * <int>ONE
            logits.lanes[lane_of(node << 4 - level, level)] = <int>(size if one > zero else -size)
            sums[node] = zero + one
