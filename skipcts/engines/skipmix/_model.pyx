"""The skipmix engine: it turns a plan into the kernel's state, and moves between kinds."""

from libc.stdint cimport uint32_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder
from skipcts.engines._bytecode cimport ByteCode
from skipcts.engines.kernels._kernel cimport best_kernel
from skipcts.engines.skipmix._contexts cimport hash_contexts, start_byte
from skipcts.engines.skipmix._learnt cimport new_learnt, new_widths
from skipcts.engines.skipmix._match cimport Match
from skipcts.engines.skipmix._state cimport (MAX_INPUTS, MAX_LANES, MAX_MATCHES, MAX_SETS,
                                             MAX_TERMS, SET_HEAD, Pattern, Shape, Step)
from skipcts.engines.skipmix._variables cimport (FOLLOWER_BITS, LINE, SKELETON, VARIABLES, class_of,
                                                 follow)
from skipcts.native._table cimport extend_hash


cdef enum:
    RUN_UP = 32  # bytes that the variables are shown before the model resumes
    MATCH_SHARE = 32  # each match gets one part in this many of the table memory


cdef class Model(Engine):
    """`plan` is a plan.Plan. With `mixed` the mixer sees only that many patterns of each kind."""

    def __cinit__(self, Channel channel, data, plan, size_t table_size, int mixed=MAX_LANES):
        cdef State* state = &self.state
        cdef Shape* shape = &state.shape
        cdef Match* match
        cdef int i
        design = plan.design
        self.plan, self.kernel = plan, best_kernel()
        shape.matches, self.kind_count = len(design.matches), len(plan.kinds)
        lanes = shape.matches + max([len(kind.patterns) for kind in plan.kinds], default=0)
        if not (shape.matches <= MAX_MATCHES and self.kind_count <= MAX_KINDS and lanes <= MAX_LANES
                and 2 <= design.sets <= MAX_SETS and 1 <= design.inputs <= MAX_INPUTS
                and self.size < 1 << 30):
            raise ValueError("the plan is beyond the engine's limits")
        shape.groups = max((lanes + 7) // 8, 1)
        shape.mixed_groups = min((shape.matches + mixed + 7) // 8, shape.groups)
        shape.inputs, shape.sets, shape.switching = design.inputs, design.sets, design.switching
        state.data, state.widths, state.mixing = self.data, new_widths(self.arena), design.mixing
        state.set_size = SET_HEAD + 8 * shape.inputs * shape.mixed_groups
        for i, length in enumerate(design.matches):
            match = state.matches + i
            match.size = table_size // MATCH_SHARE // sizeof(uint32_t) + 1
            match.places = match.pending = <uint32_t*>self.arena.allocate(
                match.size * sizeof(uint32_t), not channel.brief)
            match.spare_bits = 2 ** 32 - (1 << int(self.size).bit_length())
            match.masks[1], match.masks[0] = divmod(256 ** length - 1, 2 ** 64)
        table_size -= shape.matches * (table_size // MATCH_SHARE)
        state.table = self.arena.table(table_size, not channel.brief)
        state.variables.followers = <uint32_t*>self.arena.allocate(3 * 4 << FOLLOWER_BITS)
        for i in range(256):
            state.variables.classes[i] = class_of(i)
        for i, described in enumerate(plan.kinds):
            self.set_up_kind(i, described)

    cdef int set_up_kind(self, int number, described) except -1:
        cdef Kind* kind = self.kinds + number
        cdef Shape shape = self.state.shape
        cdef Pattern* pattern
        cdef int i, term
        if not (0 < described.stride < 1 << 16 and 0 < described.far < 1 << 16):
            raise ValueError("a stride is out of range")
        kind.number, kind.decisions = number, (<ByteCode?>described.code).decisions
        tuning = described.tuning()
        kind.tuning = tuning.learning._asdict()
        kind.stride, kind.far = described.stride, described.far
        kind.pattern_count = len(described.patterns)
        kind.patterns = <Pattern*>self.arena.allocate(kind.pattern_count * sizeof(Pattern))
        kind.wanted = (shape.sets > 5) << SKELETON | (shape.sets > 6) << LINE
        for i, terms in enumerate(described.patterns):
            pattern = kind.patterns + i
            pattern.seed, pattern.terms = extend_hash(0, number << 8 | i), len(terms)
            for term, (variable, mask) in enumerate(terms):
                if term >= MAX_TERMS or not 0 <= variable < VARIABLES:
                    raise ValueError("a pattern is invalid")
                pattern.variables[term], pattern.masks[term] = variable, mask
                kind.wanted |= 1 << variable
        shape.lanes = min(shape.matches + kind.pattern_count, 8 * shape.mixed_groups)
        kind.learnt = new_learnt(self.arena, shape, self.state.set_size, tuning.start)
        return 0

    cdef void resume(self, int number) noexcept nogil:
        cdef State* state = &self.state
        cdef Py_ssize_t position
        cdef int i
        state.kind = self.kinds[number]
        state.shape.lanes = state.shape.matches + state.kind.pattern_count
        state.variables.wanted = state.kind.wanted
        state.variables.stride, state.variables.far = state.kind.stride, state.kind.far
        for position in range(max(self.position - RUN_UP, state.followed), self.position):
            follow(&state.variables, self.data, position + 1)
        for i in range(state.shape.matches):
            if state.followed < self.position:
                state.matches[i].place = state.hints[i].strength = 0
        state.followed = self.position
        for i in range(state.shape.lanes, 8 * state.shape.groups):
            state.lines[i] = state.idle_line
        hash_contexts(state, state.shape)
        start_byte(state, state.shape)

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        self.state.position = self.position
        self.kernel.code_bytes(&self.state, coder, stop)
        self.position = self.state.position

    def patterns(self):
        cdef int number, lane
        if self.credits == NULL:
            self.credits = <double*>self.arena.allocate(MAX_KINDS * MAX_LANES * sizeof(double))
            self.state.observe, self.state.observer = credit_lanes, <void*>self
            self.state.shape.observed = True
        shares = {}
        for number in range(self.kind_count):
            for lane, name in enumerate(self.plan.lane_names(number)):
                shares[name] = shares.get(name, 0) + self.credits[MAX_LANES * number + lane]
        return shares


cdef void credit_lanes(void* model, const Step* step) noexcept nogil:
    """Credit each lane with the size of its part in the logit."""
    cdef const State* state = &(<Model>model).state
    cdef double* credits = (<Model>model).credits + MAX_LANES * state.kind.number
    cdef double part
    cdef int lane, feature, s, i
    for lane in range(state.shape.lanes):
        part = 0
        for i in range(state.shape.inputs):
            feature = 8 * (lane // 8 * state.shape.inputs + i) + lane % 8
            for s in range(state.shape.sets):
                part += step.weights[s][feature] * step.features[feature]
        credits[lane] += abs(part)
