"""The skipmix engine: it turns a plan into the kernel's state, and moves between kinds."""

from libc.stdint cimport uint32_t

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder
from skipcts.engines._bytecode cimport ByteCode
from skipcts.engines.fitted._state cimport NODES
from skipcts.engines.fitted._tree cimport new_tree
from skipcts.engines.kernels._kernel cimport best_kernel
from skipcts.engines.skipmix._contexts cimport first_pattern, hash_contexts, start_byte
from skipcts.engines.skipmix._learnt cimport new_learnt, new_widths
from skipcts.engines.skipmix._match cimport Match
from skipcts.engines.skipmix._numbers cimport describe_byte, start_sample
from skipcts.engines.skipmix._sources cimport new_cells, new_numbers
from skipcts.engines.skipmix._state cimport (MAX_FINALS, MAX_INPUTS, MAX_LANES, MAX_MATCHES,
                                             MAX_SETS, MAX_TERMS, SET_HEAD, Pattern, Shape, Step)
from skipcts.engines.skipmix._variables cimport (CELL, FOLLOWER_BITS, LINE, LINK_3, SAMPLE,
                                                 SKELETON, VARIABLES, class_of, follow)
from skipcts.native._table cimport extend_hash


cdef enum:
    RUN_UP = 32  # bytes that the variables are shown before the model resumes
    MATCH_SHARE = 32  # each match gets one part in this many of the table memory


cdef class Model(Engine):
    """`plan` is a Plan or a FittedLattice.

    With `mixed` the mixer sees only that many patterns of each kind.
    """

    def __cinit__(self, Channel channel, data, plan, size_t table_size, int mixed=MAX_LANES):
        cdef State* state = &self.state
        cdef Shape* shape = &state.shape
        cdef Match* match
        cdef int i
        design = plan.design
        self.plan, self.kernel, self.small_arena = plan, best_kernel(), Arena()
        shape.matches, self.kind_count = len(design.matches), len(plan.kinds)
        lanes = shape.matches + max([kind.lanes() for kind in plan.kinds], default=0)
        if not (shape.matches <= MAX_MATCHES and self.kind_count <= MAX_KINDS and lanes <= MAX_LANES
                and 2 <= design.sets <= MAX_SETS and 1 <= design.inputs <= MAX_INPUTS
                and design.finals <= MAX_FINALS and self.size < 1 << 30):
            raise ValueError("the plan is beyond the engine's limits")
        shape.groups = max((lanes + 7) // 8, 1)
        shape.mixed_groups = min((shape.matches + mixed + 7) // 8, shape.groups)
        shape.inputs, shape.sets, shape.switching = design.inputs, design.sets, design.switching
        shape.finals, shape.tree = design.finals, any([kind.parents for kind in plan.kinds])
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
        cdef ByteCode code
        cdef int i, term
        if not (0 < described.stride < 1 << 16 and 0 < described.far < 1 << 16):
            raise ValueError("a stride is out of range")
        code = <ByteCode?>described.code
        kind.number, kind.decisions, kind.ranks = number, code.decisions, code.ranks
        kind.stride, kind.far = described.stride, described.far
        patterns, parents = list(described.patterns), [0, *described.parents]
        if shape.tree:
            if len(patterns) != NODES or shape.matches != 1:
                raise ValueError("a tree has eight nodes and one match")
            kind.tree = new_tree(self.small_arena, described.parents, self.plan.switching,
                                 self.plan.tuning(described))
            for i in range(kind.tree.skips):  # a skip's weight is found by its parent's context
                patterns.append(())
                parents.append(parents[kind.tree.skip_nodes[i]])
        kind.pattern_count = len(patterns)
        kind.patterns = <Pattern*>self.arena.allocate(kind.pattern_count * sizeof(Pattern))
        kind.wanted = (shape.sets > 5) << SKELETON | (shape.sets > 6) << LINE
        for i, terms in enumerate(patterns):
            pattern = kind.patterns + i
            pattern.seed, pattern.terms = extend_hash(0, number << 8 | i), len(terms)
            pattern.parent = parents[i] if shape.tree else 0
            for term, (variable, mask) in enumerate(terms):
                if term >= MAX_TERMS or not 0 <= variable < VARIABLES:
                    raise ValueError("a pattern is invalid")
                pattern.variables[term], pattern.masks[term] = variable, mask
                kind.wanted |= 1 << variable
        if described.numbers:
            kind.numbers = new_numbers(self.small_arena, described.numbers, described.filter)
        if described.table:
            kind.cells = new_cells(self.small_arena, described.table)
            kind.wanted |= 1 << CELL
        else:
            kind.wanted &= ~((2u << LINK_3) - (1u << CELL))
        if not shape.tree:
            tuning = self.plan.tuning(described)
            shape.lanes = min(shape.matches + described.lanes(), 8 * shape.mixed_groups)
            kind.tuning = tuning.learning._asdict()
            kind.learnt = new_learnt(self.small_arena, shape, self.state.set_size, tuning.start)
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
            state.kind.numbers.channel = 0
            start_sample(state.kind.numbers, self.data, self.position)
            describe_byte(state.kind.numbers, self.data, self.position,
                          state.variables.values + <int>SAMPLE)
        hash_contexts(state, state.shape)
        start_byte(state, state.shape)

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        self.state.position = self.position
        self.kernel.code_bytes(&self.state, coder, stop)
        self.position = self.state.position

    def patterns(self):
        if self.credits == NULL:
            self.credits = <double*>self.arena.allocate(MAX_KINDS * MAX_LANES * sizeof(double))
            self.state.observe, self.state.observer = credit_lanes, <void*>self
            self.state.shape.observed = True
        shares = {}
        for number, lanes in enumerate(self.credited()):
            for name, share in zip(self.plan.lane_names(number), lanes):
                shares[name] = shares.get(name, 0) + share
        return shares

    def credited(self):
        """For each kind, what each lane has carried since `patterns` was first called."""
        return [[self.credits[MAX_LANES * number + lane] for lane in range(MAX_LANES)]
                for number in range(self.kind_count if self.credits else 0)]


cdef void credit_lanes(void* model, const Step* step) noexcept nogil:
    """Credit each lane with the size of its part in the logit, or each node with its mass."""
    cdef const State* state = &(<Model>model).state
    cdef double* credits = (<Model>model).credits + MAX_LANES * state.kind.number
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
