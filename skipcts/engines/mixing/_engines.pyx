"""Turns a recipe into the kernel's state, and moves between kinds of data."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint8_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder
from skipcts.contexts._numbers cimport describe_byte, resume_numbers
from skipcts.contexts._patterns cimport Pattern
from skipcts.contexts._setup cimport (new_cells, new_numbers, set_up_match, set_up_pattern,
                                      set_up_variables, variables_of)
from skipcts.contexts._variables cimport (AFTER_1, LINE, SAMPLE, SKELETON, follow, follower_entry,
                                          wants)
from skipcts.engines._recursion cimport NODES
from skipcts.engines.mixing._learnt cimport new_learnt, new_widths
from skipcts.engines.mixing._lines cimport first_pattern, hash_contexts, start_byte
from skipcts.engines.mixing._state cimport (BY_EARLIER_BYTE, BY_SKELETON, MAX_FINALS, MAX_INPUTS,
                                            MAX_LANES, MAX_MATCHES, MAX_SETS, SET_HEAD, Shape, Step)
from skipcts.engines.mixing._tree cimport new_tree
from skipcts.format._bytecode cimport ByteCode
from skipcts.native._journal cimport SavedBucket, restore_buckets
from skipcts.native._table cimport extend_hash

from skipcts.engines.kernels import load_kernel
from skipcts.engines.drawing import fitted_tree


cdef enum:
    RUN_UP = 32  # bytes that the variables are shown before the model resumes
    MATCH_SHARE = 32  # each match gets one part in this many of the table memory
    WORDS_SAVED = MAX_MATCHES + 3  # for each byte: the matches' entries and the followers'


cdef class MixingEngine(Engine):
    """What the two engines share. Each sets up the rest of the shape, and its kinds."""

    def __cinit__(self, Channel channel, data, recipe, size_t table_size, *settings):
        cdef State* state = &self.state
        cdef size_t for_match = table_size // MATCH_SHARE
        cdef int i
        self.recipe, self.small_arena = recipe, Arena()
        self.kernel = <Kernel*>PyCapsule_GetPointer(load_kernel("skipcts.engines.mixing"), NULL)
        state.shape.matches, self.kind_count = len(recipe.matches), len(recipe.kinds)
        lanes = state.shape.matches + max([kind.lanes() for kind in recipe.kinds], default=0)
        if state.shape.matches > MAX_MATCHES or self.kind_count > MAX_KINDS or lanes > MAX_LANES:
            raise ValueError("the recipe is beyond the engine's limits")
        state.shape.groups = max((lanes + 7) // 8, 1)
        state.data = self.data
        for i, length in enumerate(recipe.matches):
            set_up_match(state.matches + i, self.arena, length, for_match, self.size,
                         not channel.brief)
        table_size -= state.shape.matches * for_match
        state.table = self.arena.table(table_size, not channel.brief)
        set_up_variables(&state.variables, self.arena)

    cdef int set_up_kind(self, int number, described, list patterns, list parents) except -1:
        cdef Kind* kind = self.kinds + number
        cdef ByteCode code = <ByteCode?>described.code
        cdef int i
        kind.number, kind.decisions, kind.ranks = number, code.decisions, code.ranks
        kind.wanted = variables_of(described)
        kind.stride, kind.far = described.stride, described.far
        kind.pattern_count = len(patterns)
        kind.patterns = <Pattern*>self.arena.allocate(kind.pattern_count * sizeof(Pattern))
        for i in range(kind.pattern_count):
            set_up_pattern(kind.patterns + i, patterns[i])
            kind.patterns[i].seed = extend_hash(0, number << 8 | i)
            kind.patterns[i].parent = parents[i]
        if described.numbers:
            kind.numbers = new_numbers(self.small_arena, described.numbers, described.filter)
        if described.columns:
            kind.cells = new_cells(self.small_arena, described.columns)
        return 0

    cdef void resume(self, int number) noexcept nogil:
        cdef State* state = &self.state
        cdef Py_ssize_t position
        cdef int i
        state.kind = self.kinds[number]
        state.shape.lanes = first_pattern(state.shape) + state.kind.pattern_count
        state.shape.numbers = state.kind.numbers != NULL
        state.variables.wanted, state.variables.cells = state.kind.wanted, state.kind.cells
        state.variables.stride, state.variables.far = state.kind.stride, state.kind.far
        for position in range(max(self.position - RUN_UP, state.followed), self.position):
            follow(&state.variables, self.data, position + 1)
        for i in range(state.shape.matches):
            if state.followed < self.position:
                state.matches[i].place = state.hints[i].strength = 0
            state.hints[i].expected = state.kind.ranks[state.matches[i].expected]
        state.followed = self.position
        for i in range(state.shape.lanes, 8 * state.shape.groups):
            state.lines[i] = state.idle_line
        if state.shape.numbers:
            for i in range(state.kind.numbers.curve_count):
                state.lines[state.shape.lanes + i] = state.curve_lines[i]
            resume_numbers(state.kind.numbers, self.data, self.position)
            describe_byte(state.kind.numbers, self.data, self.position,
                          state.variables.values + <int>SAMPLE)
        hash_contexts(state, state.shape)
        start_byte(state, state.shape)

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        self.state.position = self.position
        if self.saved_state == NULL:
            self.kernel.code_bytes(&self.state, coder, stop)
        else:
            while self.state.position < stop and not coder.exhausted:
                self.save_words()
                self.kernel.code_bytes(&self.state, coder, self.state.position + 1)
        self.position = self.state.position

    cdef int save(self, Py_ssize_t longest) except -1:
        cdef size_t buckets = self.state.table.buckets
        self.journal.is_saved = <uint8_t*>self.arena.allocate(buckets // 8 + 1)
        self.journal.saved = <SavedBucket*>self.arena.allocate(buckets * sizeof(SavedBucket))
        self.saved_words = <SavedWord*>self.arena.allocate(
            longest * WORDS_SAVED * sizeof(SavedWord))
        self.saved_arena = self.small_arena.contents()
        self.saved_state = <State*>self.arena.allocate(sizeof(State))
        self.state.journal, self.state.position = &self.journal, self.position
        self.saved_state[0] = self.state
        return 0

    cdef void save_words(self) noexcept nogil:
        """Those outside the table that the next byte will change."""
        cdef uint32_t* addresses[WORDS_SAVED]
        cdef int i, count = self.state.shape.matches
        for i in range(count):
            addresses[i] = self.state.matches[i].pending
        for i in range(3):
            if wants(&self.state.variables, AFTER_1 + i, AFTER_1 + i):
                addresses[count] = follower_entry(&self.state.variables, i + 1, 0)
                count += 1
        for i in range(count):
            self.saved_words[self.saved_word_count] = SavedWord(addresses[i], addresses[i][0])
            self.saved_word_count += 1

    cdef int restore(self) except -1:
        cdef SavedWord word
        while self.saved_word_count:
            self.saved_word_count -= 1
            word = self.saved_words[self.saved_word_count]
            word.address[0] = word.value
        restore_buckets(&self.journal, &self.state.table)
        self.small_arena.restore(self.saved_arena)
        self.state = self.saved_state[0]
        self.position = self.state.position
        return 0

    def start_accounting(self):
        self.credits = <double*>self.arena.allocate(MAX_KINDS * MAX_LANES * sizeof(double))
        self.state.observe, self.state.observer = credit_lanes, <void*>self
        self.state.shape.observed = True

    def credited(self):
        """For each kind, what each lane has carried since `start_accounting`."""
        return [[self.credits[MAX_LANES * number + lane] for lane in range(MAX_LANES)]
                for number in range(self.kind_count if self.credits else 0)]

    def shares(self):
        shares = {}
        for kind, lanes in zip(self.recipe.kinds, self.credited()):
            for name, share in zip(self.recipe.lane_names(kind), lanes):
                shares[name] = shares.get(name, 0) + share
        return shares


cdef class SkipMix(MixingEngine):
    """With `mixed` the mixer sees only that many patterns of each kind."""

    def __cinit__(self, Channel channel, data, recipe, size_t table_size, int mixed=MAX_LANES):
        cdef State* state = &self.state
        cdef Shape shape = state.shape
        cdef Kind* kind
        design = recipe.design
        if not (2 <= design.sets <= MAX_SETS and 1 <= design.inputs <= MAX_INPUTS
                and design.finals <= MAX_FINALS):
            raise ValueError("the design is beyond the engine's limits")
        shape.mixed_groups = min((shape.matches + mixed + 7) // 8, shape.groups)
        shape.inputs, shape.sets, shape.finals = design.inputs, design.sets, design.finals
        shape.switching = design.switching
        state.shape, state.mixing, state.widths = shape, design.mixing, new_widths(self.arena)
        state.set_size = SET_HEAD + 8 * shape.inputs * shape.mixed_groups
        for number, described in enumerate(recipe.kinds):
            patterns, tuning = list(described.patterns), recipe.tuning(described)
            self.set_up_kind(number, described, patterns, [0] * len(patterns))
            kind = self.kinds + <int>number
            if shape.sets > BY_SKELETON:
                kind.wanted |= 1 << SKELETON
            if shape.sets > BY_EARLIER_BYTE:
                kind.wanted |= 1 << LINE
            shape.lanes = min(shape.matches + described.lanes(), 8 * shape.mixed_groups)
            kind.tuning = tuning.learning._asdict()
            kind.learnt = new_learnt(self.small_arena, shape, state.set_size, tuning.start)


cdef class FittedLattice(MixingEngine):
    def __cinit__(self, Channel channel, data, recipe, size_t table_size):
        cdef Kind* kind
        self.state.shape.tree = True
        for number, described in enumerate(recipe.kinds):
            patterns, parents = list(described.patterns), [0, *described.parents]
            if len(patterns) != NODES:
                raise ValueError("a tree has eight nodes")
            kind = self.kinds + <int>number
            kind.tree = new_tree(self.small_arena, described.parents, recipe.switching,
                                 recipe.tuning(described))
            for skip in range(kind.tree.skips):  # a skip's weight is found by its parent's context
                patterns.append(())
                parents.append(parents[kind.tree.skip_nodes[skip]])
            self.set_up_kind(number, described, patterns, parents)

    def trees(self):
        return list(map(fitted_tree, self.recipe.kinds, self.credited()))


cdef void credit_lanes(void* engine, const Step* step) noexcept nogil:
    """Credit each lane with the size of its part in the logit, or each node with its mass."""
    cdef const State* state = &(<MixingEngine>engine).state
    cdef double* credits = (<MixingEngine>engine).credits + MAX_LANES * state.kind.number
    cdef double part
    cdef int lane, feature, s, i
    if state.shape.tree:
        for lane in range(NODES):
            credits[lane] += step.tree.mass[lane]
        return
    for lane in range(8 * state.shape.groups):
        part = 0
        for i in range(state.shape.inputs):
            feature = 8 * (lane // 8 * state.shape.inputs + i) + lane % 8
            for s in range(state.shape.sets):
                part += step.weights[s][feature] * step.features[feature]
        credits[lane] += abs(part)
