"""Turns a recipe into the kernel's state, and hands the kernel one stretch at a time."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport log2
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder, idle_coder
from skipcts.contexts._numbers cimport resume_numbers
from skipcts.contexts._setup cimport set_up_variables
from skipcts.contexts._variables cimport Variables
from skipcts.engines._engine cimport MAX_KINDS, Engine
from skipcts.engines.pages._setup cimport set_up_constants, set_up_kind
from skipcts.engines.pages._state cimport (LANES, MAX_PARTS, ONE, UNIT_WEIGHT, Kernel, Part,
                                           State, Step, Vector)

from skipcts.engines.kernels import load_kernel


cdef enum:
    LONGEST_STRETCH = 1 << 18
    INDEX_SHARE = 5  # the match's index gets at most one part in this many of the table memory
    INDEX_RATIO = 4  # and at most this many bytes for each of the block's
    SMALLEST_TABLE_BITS = 12
    LARGEST_TABLE_BITS = 29
    # A match may point into a later part, and looks back from where it starts.
    MARGIN = LONGEST_STRETCH + 64


cdef size_t table_within(size):
    """A power of two, in bytes."""
    return 1 << min(max(int(size).bit_length() - 1, SMALLEST_TABLE_BITS), LARGEST_TABLE_BITS)


cdef class PageEngine(Engine):
    def __cinit__(self, Channel channel, data, recipe, size_t table_size, *more):
        cdef State* state = <State*>self.arena.allocate(sizeof(State))
        cdef bint dense = not channel.brief
        cdef int i
        self.recipe, self.state = recipe, state
        self.kernel = <Kernel*>PyCapsule_GetPointer(load_kernel("skipcts.engines.pages"), NULL)
        self.kind_count, state.part_count = len(recipe.kinds), recipe.parts
        if self.kind_count > MAX_KINDS or not 0 < state.part_count <= MAX_PARTS:
            raise ValueError("the recipe is beyond the engine's limits")
        set_up_constants(state)
        state.shape.rich = recipe.rich
        self.share_out(table_size, dense)
        state.source = self.data
        for i in range(state.part_count):
            state.parts[i] = <Part*>self.arena.allocate(sizeof(Part))
            state.parts[i].number = i
        set_up_variables(&state.fresh, self.arena)
        for i, kind in enumerate(recipe.kinds):
            set_up_kind(self.kinds + i, self.arena, i, kind, recipe.tuning(kind))

    cdef int share_out(self, size_t memory, bint dense) except -1:
        """Among the bytes that have been seen, the match's index and the lines."""
        cdef State* state = self.state
        memory -= min(<size_t>self.size, memory // 2)
        cdef size_t for_index = table_within(memory // INDEX_SHARE)
        memory -= min(for_index, memory)
        cdef size_t sixteenth = table_within(memory) // 8
        state.sixteenths = min(max(memory // sixteenth, 8u), 15u)
        cdef size_t for_lines = state.sixteenths * sixteenth
        for_index = min(for_index, table_within(INDEX_RATIO * self.size))
        state.seen = <uint8_t*>self.arena.allocate(self.size + 2 * MARGIN, dense) + <int>MARGIN
        state.index = <uint32_t*>self.arena.allocate(for_index, dense)
        state.index_shift = 65 - int(for_index // sizeof(uint32_t)).bit_length()
        state.table = <uint32_t*>self.arena.allocate(for_lines + sizeof(Vector), dense)
        state.line_shift = 33 - int(16 * sixteenth // sizeof(Vector)).bit_length()
        state.blank_line = for_lines // sizeof(uint32_t)
        return 0

    cdef void resume(self, int number) noexcept nogil:
        cdef State* state = self.state
        cdef Variables* variables = &state.fresh
        state.kind = self.kinds[number]
        state.shape.contexts, state.shape.numbers = state.kind.contexts, state.kind.numbers != NULL
        variables.wanted = state.kind.wanted
        variables.stride, variables.far = state.kind.stride, state.kind.far
        memcpy(state.seen + self.shown, self.data + self.shown, self.position - self.shown)
        if state.shape.numbers:
            resume_numbers(state.kind.numbers, state.seen, self.position)

    cdef void learn(self, Py_ssize_t stop) noexcept nogil:
        cdef Coder idle = idle_coder()
        while self.position < self.limit:
            self.code_stretch(&idle, min(self.limit, self.position + LONGEST_STRETCH))

    cdef void run(self, Coder* coder, Py_ssize_t stop) noexcept nogil:
        self.code_stretch(coder, min(self.limit, self.position + LONGEST_STRETCH))

    cdef void code_stretch(self, Coder* coder, Py_ssize_t end) noexcept nogil:
        cdef State* state = self.state
        cdef Py_ssize_t start = self.position
        cdef int k
        state.goes_on = self.goes_on and start > 0
        self.kernel.code_stretch(state, coder, start, end)
        if coder.exhausted:  # there is a gap after the first part that has not finished
            for k in range(state.part_count):
                if state.parts[k].position < state.parts[k].end:
                    end = min(end, state.parts[k].position)
        if coder.decoding:
            memcpy(self.data + start, state.seen + start, end - start)
        self.position = self.shown = end

    def start_accounting(self):
        self.bits = <float*>self.arena.allocate(self.size * sizeof(float))
        self.credits = <double*>self.arena.allocate(MAX_KINDS * SOURCES * sizeof(double))
        self.state.observe, self.state.observer = observe, <void*>self

    def costs(self, Py_ssize_t start, Py_ssize_t end):
        if self.bits == NULL or not 0 <= start <= end <= self.size:
            raise ValueError("the range is outside the block, or was not accounted for")
        return [self.bits[position] for position in range(start, end)]

    def shares(self):
        shares = {}
        for number, kind in enumerate(self.recipe.kinds if self.credits else ()):
            names = dict(enumerate(map(kind.describe, kind.contexts())))
            names[MATCH] = f"an earlier repeat of the last {kind.match + 2} bytes or more"
            names |= zip([CURVE], kind.describe_curves())
            for source, name in names.items():
                shares[name] = shares.get(name, 0) + self.credits[SOURCES * number + source]
        return shares

    cdef void account(self, uint32_t position, double chance, const Step* step) noexcept nogil:
        self.bits[position] -= log2(chance)
        if step != NULL:
            self.credit(step)
        elif not self.state.shape.numbers:  # as if it had settled four decisions
            self.credits[SOURCES * self.state.kind.number + MATCH] += 4 * ONE // 2

    cdef void credit(self, const Step* step) noexcept nogil:
        """Credit each source with the size of its part in the logits along the leaf's path."""
        cdef const State* state = self.state
        cdef double* credits = self.credits + SOURCES * state.kind.number
        cdef const Vector* slots
        cdef int lane, i, weight
        for lane in range(LANES):
            if not state.paths[step.leaf].lanes[lane]:
                continue
            for i in range(state.shape.contexts):
                slots = <Vector*>(state.table + state.lookup.sources[i])
                weight = state.kind.learnt.by_state[i][state.lookup.states[i]].weight.lanes[lane]
                if state.shape.rich:
                    weight += step.by_found[i].lanes[lane]
                    weight += state.kind.learnt.by_byte[step.byte_row][i].lanes[lane]
                credits[i] += abs(<double>weight * slots.lanes[lane]) / UNIT_WEIGHT
            if state.shape.numbers:
                credits[<int>CURVE] += abs(<int>step.bias.lanes[lane])
                continue
            weight = step.match_by_gate.lanes[lane] + step.match_by_found.lanes[lane]
            credits[<int>MATCH] += abs(weight * state.paths[step.match_leaf].lanes[lane])


cdef void observe(void* observer, uint32_t position, double chance,
                  const Step* step) noexcept nogil:
    (<PageEngine>observer).account(position, chance, step)


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LONGEST_STRETCH": LONGEST_STRETCH, "INDEX_SHARE": INDEX_SHARE,
          "INDEX_RATIO": INDEX_RATIO, "LARGEST_TABLE_BITS": LARGEST_TABLE_BITS}
