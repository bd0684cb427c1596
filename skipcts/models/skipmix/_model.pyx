"""The loop of skipmix: from variables to contexts, to lines, to decisions."""

from libc.stdint cimport uint32_t

from skipcts.models._bytecode cimport ByteCode
from skipcts.models._csrc cimport (LEAF, MAX_SETS, SET_HEAD, Coder, Hint, Table,
                                   extend_hash, table_prefetch)
from skipcts.models._engine cimport Channel
from skipcts.models._runtime cimport kernels
from skipcts.models.skipmix._learnt cimport new_learnt, new_widths
from skipcts.models.skipmix._match cimport follow_match, prefetch_candidate
from skipcts.models.skipmix._variables cimport (FOLLOWER_BITS, LINE, MATCHES,
                                                PHASE, RECENT, SKELETON,
                                                VARIABLES, class_of, follow,
                                                wants)


cdef enum:
    RUN_UP = 32  # bytes that the variables are shown before the model resumes
    MATCH_SHARE = 32  # each match gets one part in this many of the table memory


cdef class Model(Engine):
    """`plan` is a plan.Plan. With `mixed` the mixer sees only that many patterns of each kind."""

    def __cinit__(self, Channel channel, data, plan, size_t table_size, int mixed=MAX_LANES,
                  *settings, **named_settings):
        cdef Mixer* mixer = &self.mixer
        cdef int i
        design = plan.design
        self.plan, self.kernels = plan, kernels()
        self.match_count, self.kind_count = len(design.matches), len(plan.kinds)
        lanes = self.match_count + max([len(kind.patterns) for kind in plan.kinds], default=0)
        if not (self.match_count <= MAX_MATCHES and self.kind_count <= MAX_KINDS
                and lanes <= MAX_LANES and 2 <= design.sets <= MAX_SETS and 1 <= design.inputs <= 3
                and self.size < 1 << 30):
            raise ValueError("the plan is beyond the engine's limits")
        mixer.matches, mixer.widths = self.match_count, new_widths(self.arena)
        mixer.groups = max((lanes + 7) // 8, 1)
        mixer.mixed_groups = min((self.match_count + mixed + 7) // 8, mixer.groups)
        mixer.inputs, mixer.set_count = design.inputs, design.sets
        mixer.set_size = SET_HEAD + 8 * mixer.inputs * mixer.mixed_groups
        mixer.switching, mixer.mixing = design.switching, design.mixing
        for i, length in enumerate(design.matches):
            self.matches[i].size = table_size // MATCH_SHARE // sizeof(uint32_t) + 1
            self.matches[i].places = self.matches[i].pending = <uint32_t*>self.arena.allocate(
                self.matches[i].size * sizeof(uint32_t), not channel.brief)
            self.matches[i].spare_bits = 2 ** 32 - (1 << int(self.size).bit_length())
            self.matches[i].masks[1], self.matches[i].masks[0] = divmod(256 ** length - 1, 2 ** 64)
        table_size -= self.match_count * (table_size // MATCH_SHARE)
        mixer.table = self.arena.table(table_size, not channel.brief)
        self.variables.followers = <uint32_t*>self.arena.allocate(3 * 4 << FOLLOWER_BITS)
        for i in range(256):
            self.variables.classes[i] = class_of(i)
        for i, described in enumerate(plan.kinds):
            self.set_up_kind(self.kinds + i, i, described)

    cdef int set_up_kind(self, Kind* kind, int number, described) except -1:
        cdef Pattern* pattern
        cdef int i, term
        if not (0 < described.stride < 1 << 16 and 0 < described.far < 1 << 16):
            raise ValueError("a stride is out of range")
        kind.decisions = (<ByteCode?>described.code).decisions
        tuning = described.tuning()
        kind.tuning = tuning.kernel._asdict()
        kind.stride, kind.far = described.stride, described.far
        kind.pattern_count = len(described.patterns)
        kind.patterns = <Pattern*>self.arena.allocate(kind.pattern_count * sizeof(Pattern))
        kind.wanted = (self.mixer.set_count > 5) << SKELETON | (self.mixer.set_count > 6) << LINE
        for i, terms in enumerate(described.patterns):
            pattern = kind.patterns + i
            pattern.seed, pattern.terms = extend_hash(0, number << 8 | i), len(terms)
            for term, (variable, mask) in enumerate(terms):
                if term >= TERMS or not 0 <= variable < VARIABLES:
                    raise ValueError("a pattern is invalid")
                pattern.variables[term], pattern.masks[term] = variable, mask
                kind.wanted |= 1 << variable
        kind.learnt = new_learnt(self.arena, &self.mixer, min(
            self.match_count + kind.pattern_count, 8 * self.mixer.mixed_groups), tuning.start)
        return 0

    cdef void resume(self, int number) noexcept nogil:
        cdef Kind* kind = self.kinds + number
        cdef Py_ssize_t position
        cdef int i
        self.kind, self.mixer.learnt, self.mixer.tuning = kind, kind.learnt, kind.tuning
        self.mixer.decisions = kind.decisions
        self.mixer.lanes = self.match_count + kind.pattern_count
        self.shaped = self.kernels.mixer_kernels(&self.mixer)
        self.variables.wanted = kind.wanted
        self.variables.stride, self.variables.far = kind.stride, kind.far
        position = max(self.position - RUN_UP, self.followed)
        while position < self.position:
            position += 1
            follow(&self.variables, self.data, position)
        for i in range(self.match_count):
            if self.followed < self.position:
                self.matches[i].place = self.mixer.hints[i].strength = 0
        self.followed = self.position
        for i in range(self.mixer.lanes, 8 * self.mixer.groups):
            self.mixer.lines[i] = self.mixer.idle_line
        hash_contexts(self)
        start_byte(self)

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        # Much of the time goes in waiting for memory, so lines are asked for as soon as they are
        # known: by an encoder a byte early, and otherwise before the update. Matches wait for
        # memory too, so they go last unless a pattern needs them.
        cdef bint matches_last = not wants(&self.variables, MATCHES, MATCHES)
        cdef bint early = matches_last and not coder.decoding
        cdef int i, at = 0
        if early:
            pass_byte(self, matches_last)
        while at < LEAF:
            at = self.shaped.code_line(&self.mixer, coder, at, byte)
            if self.observed:
                for i in range(self.mixer.step_count):
                    self.observe(self.mixer.steps + i)
            if at < LEAF:
                hash_lines(self, at)
            else:
                if coder.decoding:
                    self.data[self.position] = at - LEAF
                if not early:
                    pass_byte(self, matches_last)
                start_byte(self)
            self.shaped.learn_line(&self.mixer)
        if matches_last:
            follow_matches(self)
        return at - LEAF

    cdef void observe(self, const Step* step) noexcept nogil:
        pass


cdef inline void pass_byte(Model model, bint matches_last) noexcept nogil:
    """Move the variables past the byte at `position`, and find the next byte's contexts."""
    model.followed = model.position + 1
    follow(&model.variables, model.data, model.followed)
    if not matches_last:
        follow_matches(model)
    hash_contexts(model)


cdef inline void start_byte(Model model) noexcept nogil:
    cdef int i
    for i in range(model.match_count):
        prefetch_candidate(model.matches + i, model.data, model.variables.values)
    for i in range(model.match_count, model.mixer.lanes):
        model.contexts[i] = model.mixer.keys[i] = model.upcoming[i]
    select_weights(model)


cdef inline void follow_matches(Model model) noexcept nogil:
    cdef uint64_t summary = 0
    cdef Match* match
    cdef int i
    for i in range(model.match_count):
        match = model.matches + i
        follow_match(match, model.data, model.followed, model.variables.values)
        model.mixer.hints[i] = Hint(match.expected, match.strength)
        summary |= <uint64_t>(match.expected | match.strength << 8) << 16 * i
    model.variables.values[<int>MATCHES] = summary


cdef inline void select_weights(Model model) noexcept nogil:
    """For the sets that depend on earlier bytes alone."""
    cdef const uint64_t* values = model.variables.values
    cdef uint32_t* selectors = model.mixer.selectors
    selectors[4] = <uint8_t>values[<int>RECENT]
    if model.mixer.set_count > 5:
        selectors[5] = (<uint8_t>values[<int>PHASE] if model.kind.wanted >> PHASE & 1 else
                        extend_hash(0, values[<int>SKELETON] & 0xFFFFFF) >> 56)
        selectors[6] = <uint8_t>(values[<int>RECENT] >> 8)
        selectors[7] = <uint8_t>(values[<int>LINE] >> 24)


cdef inline void hash_contexts(Model model) noexcept nogil:
    cdef const uint64_t* values = model.variables.values
    cdef const Pattern* pattern = model.kind.patterns
    cdef Table table = model.mixer.table
    cdef uint64_t key
    cdef int lane
    for lane in range(model.match_count, model.mixer.lanes):
        key = extend_hash(pattern.seed, values[pattern.variables[0]] & pattern.masks[0])
        if pattern.terms > 1:
            key = extend_hash(key, values[pattern.variables[1]] & pattern.masks[1])
            if pattern.terms > 2:
                key = extend_hash(key, values[pattern.variables[2]] & pattern.masks[2])
        model.upcoming[lane] = key
        table_prefetch(&table, key)
        pattern += 1


cdef inline void hash_lines(Model model, int decision) noexcept nogil:
    cdef Table table = model.mixer.table
    cdef int lane
    for lane in range(model.match_count, model.mixer.lanes):
        model.mixer.keys[lane] = extend_hash(model.contexts[lane], decision)
        table_prefetch(&table, model.mixer.keys[lane])
