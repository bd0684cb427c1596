"""The loop of skipmix: from variables to contexts, to lines, to decisions."""

from skipcts.models._bytecode cimport LEAF, ByteCode
from skipcts.models._csrc cimport (MAX_SETS, SET_HEAD, code_bit, extend_hash,
                                   table_claim, table_prefetch, zero_width)
from skipcts.models._engine cimport Channel
from skipcts.models._runtime cimport kernels
from skipcts.models.skipmix._learnt cimport new_learnt
from skipcts.models.skipmix._match cimport follow_match
from skipcts.models.skipmix._variables cimport (FOLLOWER_BITS, LINE, MATCHES,
                                                PHASE, RECENT, SKELETON,
                                                VARIABLES, class_of, follow)


cdef enum:
    RUN_UP = 32  # bytes that the variables are shown before the model resumes
    MATCH_SHARE = 32  # each match gets one part in this many of the table memory


cdef class Model(Engine):
    """`plan` is a plan.Plan. With `mixed` the mixer sees only that many patterns of each kind."""

    def __cinit__(self, Channel channel, data, plan, size_t table_size, int mixed=MAX_LANES,
                  *settings, **named_settings):
        cdef Mixer* mixer = &self.mixer
        cdef int i
        design, tuning = plan.design, plan.design.tuning()
        self.plan, self.kernels = plan, kernels()
        self.match_count, self.kind_count = len(design.matches), len(plan.kinds)
        lanes = self.match_count + max([len(kind.patterns) for kind in plan.kinds], default=0)
        if not (self.match_count <= MAX_MATCHES and self.kind_count <= MAX_KINDS
                and lanes <= MAX_LANES and 2 <= design.sets <= MAX_SETS and design.inputs in (2, 3)
                and self.size < 1 << 30):
            raise ValueError("the plan is beyond the engine's limits")
        mixer.groups = max((lanes + 7) // 8, 1)
        mixer.mixed_groups = min((self.match_count + mixed + 7) // 8, mixer.groups)
        mixer.inputs, mixer.set_count = design.inputs, design.sets
        mixer.set_size = SET_HEAD + 8 * mixer.inputs * mixer.mixed_groups
        mixer.switching, mixer.mixing = design.switching, design.mixing
        mixer.tuning = tuning.kernel._asdict()
        for i, length in enumerate(design.matches):
            self.matches[i].size = table_size // MATCH_SHARE // sizeof(uint32_t) + 1
            self.matches[i].places = self.matches[i].pending = <uint32_t*>self.arena.allocate(
                self.matches[i].size * sizeof(uint32_t), not channel.brief)
            self.matches[i].masks[1], self.matches[i].masks[0] = divmod(256 ** length - 1, 2 ** 64)
        table_size -= self.match_count * (table_size // MATCH_SHARE)
        self.table = self.arena.table(table_size, not channel.brief)
        self.variables.followers = <uint32_t*>self.arena.allocate(3 * 4 << FOLLOWER_BITS)
        for i in range(256):
            self.variables.classes[i] = class_of(i)
        for i, described in enumerate(plan.kinds):
            self.set_up_kind(self.kinds + i, i, described, tuning.start)

    cdef int set_up_kind(self, Kind* kind, int number, described, start) except -1:
        cdef Pattern* pattern
        cdef int i, term
        if not (0 < described.stride < 1 << 16 and 0 < described.far < 1 << 16):
            raise ValueError("a stride is out of range")
        kind.decisions = (<ByteCode?>described.code).decisions
        kind.stride, kind.far = described.stride, described.far
        kind.pattern_count = len(described.patterns)
        kind.patterns = <Pattern*>self.arena.allocate(kind.pattern_count * sizeof(Pattern))
        kind.wanted = (self.mixer.set_count > 5) << SKELETON | (self.mixer.set_count > 6) << LINE
        for i, terms in enumerate(described.patterns):
            pattern = kind.patterns + i
            pattern.seed = extend_hash(0, number << 8 | i)
            for term, (variable, mask) in enumerate(terms):
                if term >= TERMS or not 0 <= variable < VARIABLES:
                    raise ValueError("a pattern is invalid")
                pattern.variables[term], pattern.masks[term] = variable, mask
                kind.wanted |= 1 << variable
        kind.match_slots = <uint32_t*>self.arena.allocate(
            (SLOTS + MAX_MATCHES * STRENGTHS * 4) * sizeof(uint32_t)) + SLOTS
        kind.learnt = new_learnt(self.arena, &self.mixer, min(
            self.match_count + kind.pattern_count, 8 * self.mixer.mixed_groups), start)
        return 0

    cdef void resume(self, int number) noexcept nogil:
        cdef Kind* kind = self.kinds + number
        cdef Py_ssize_t position
        cdef int i
        self.kind, self.mixer.learnt = kind, kind.learnt
        self.mixer.lanes = self.match_count + kind.pattern_count
        self.variables.wanted = kind.wanted
        self.variables.stride, self.variables.far = kind.stride, kind.far
        position = max(self.position - RUN_UP, self.followed)
        while position < self.position:
            position += 1
            follow(&self.variables, self.data, position)
        for i in range(self.match_count):
            if self.followed < self.position:
                self.matches[i].place = self.matches[i].strength = self.matches[i].expected = 0
        self.followed = self.position
        for i in range(self.mixer.lanes, 8 * self.mixer.groups):
            self.mixer.lines[i] = self.idle + SLOTS
        hash_contexts(self)

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        cdef Mixer* mixer = &self.mixer
        cdef const Decision* decision
        cdef const Match* match
        cdef unsigned agreeing = 0, expected_bits
        cdef int i, bit, slot, at = 0
        select_for_byte(self)
        for i in range(self.match_count):
            agreeing |= (self.matches[i].strength != 0) << i
        while at < LEAF:
            claim_lines(self)
            slot = 1
            while slot < SLOTS and at < LEAF:
                decision = self.kind.decisions + at
                self.idle[slot] = self.idle[SLOTS + slot] = expected_bits = 0
                for i in range(self.match_count):
                    match = self.matches + i
                    bit = match.expected >= decision.threshold
                    expected_bits |= bit << i
                    mixer.lines[i] = (self.kind.match_slots - slot
                                      + 4 * (STRENGTHS * i + match.strength) + 2 * (at == 0) + bit
                                      if agreeing >> i & 1 else self.idle)
                mixer.selectors[2] = at
                mixer.selectors[4] = (self.matches[0].strength if agreeing & 1 else 0) | (
                    agreeing >> 1 & 1) << 6 | (agreeing >> 1 & (expected_bits ^ expected_bits >> 1) & 1) << 7
                bit = code_bit(coder, zero_width(self.kernels.mixer_predict(mixer, slot)),
                               byte >= decision.threshold)
                if self.observed:
                    self.observe(bit)
                agreeing &= expected_bits ^ (bit - 1)
                at = decision.branch[bit]
                # The next lines are asked for before the update, which hides some of the wait.
                if at >= LEAF:
                    finish_byte(self, at - LEAF, coder.decoding)
                elif 2 * slot >= SLOTS:
                    hash_lines(self, at)
                self.kernels.mixer_update(mixer, slot, bit)
                slot = 2 * slot + bit
        return at - LEAF

    cdef void observe(self, int bit) noexcept nogil:
        pass


cdef inline void select_for_byte(Model model) noexcept nogil:
    """Sets 0 and 1 are the kernel's, and 2 and 4 change with each decision."""
    cdef const uint64_t* values = model.variables.values
    model.mixer.selectors[3] = <uint8_t>values[<int>RECENT]
    model.mixer.selectors[5] = (<uint8_t>values[<int>PHASE] if model.kind.wanted >> PHASE & 1 else
                                extend_hash(0, values[<int>SKELETON] & 0xFFFFFF) >> 56)
    model.mixer.selectors[6] = <uint8_t>(values[<int>RECENT] >> 8)
    model.mixer.selectors[7] = <uint8_t>(values[<int>LINE] >> 24)


cdef inline void finish_byte(Model model, uint8_t byte, bint decoding) noexcept nogil:
    cdef uint32_t position = model.position + 1
    cdef uint64_t summary = 0
    cdef Match* match
    cdef int i
    if decoding:
        model.data[position - 1] = byte
    follow(&model.variables, model.data, position)
    for i in range(model.match_count):
        match = model.matches + i
        follow_match(match, model.data, position, model.variables.values)
        summary |= <uint64_t>(match.expected | match.strength << 8) << 16 * i
    model.variables.values[<int>MATCHES] = summary
    model.followed = position
    hash_contexts(model)


cdef inline void hash_contexts(Model model) noexcept nogil:
    cdef const uint64_t* values = model.variables.values
    cdef const Pattern* pattern = model.kind.patterns
    cdef Table table = model.table
    cdef uint64_t key
    cdef int i, term
    for i in range(model.kind.pattern_count):
        key = pattern[i].seed
        for term in range(TERMS):
            key = extend_hash(key, values[pattern[i].variables[term]] & pattern[i].masks[term])
        model.contexts[i] = model.keys[i] = key
        table_prefetch(&table, key)


cdef inline void hash_lines(Model model, int decision) noexcept nogil:
    cdef Table table = model.table
    cdef int i
    for i in range(model.kind.pattern_count):
        model.keys[i] = extend_hash(model.contexts[i], decision)
        table_prefetch(&table, model.keys[i])


cdef inline void claim_lines(Model model) noexcept nogil:
    cdef uint32_t** lines = model.mixer.lines + model.match_count
    cdef Table table = model.table
    cdef int i
    for i in range(model.kind.pattern_count):
        lines[i] = table_claim(&table, model.keys[i]).words
