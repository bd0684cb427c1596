"""Measures how much one more node would raise a tree's likelihood of a sample.

The engine runs over the sample once, with the root alone. It notes for each step what the root did,
the leaf that came, and what each offered pattern saw. _trial.pxd then tries nodes on those notes.
The weights above a new node's parent are left as they were, so a gain is if anything too low.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy, memset

from skipcts.coding._channels cimport Channel
from skipcts.contexts._patterns cimport Pattern, context_of
from skipcts.contexts._setup cimport set_up_pattern, variables_of
from skipcts.engines._recursion cimport NODES
from skipcts.engines.pages._state cimport (BYTE_ROWS, LOOKAHEAD, WEIGHT_BITS, Outcome, Part, Record,
                                           State, Step, Tree, Trial, Vector, Weights)
from skipcts.engines.pages._tree_engine cimport TreeEngine
from skipcts.native._table cimport extend_hash


cdef enum:
    STUDIED_AT_ONCE = 4096  # bytes, between looks at the count of steps


@cython.final
cdef class Growth(TreeEngine):
    """`recipe` has one kind, whose tree is a root alone. `offered` is that with other patterns."""

    cdef readonly uint32_t steps
    cdef uint32_t most_steps
    cdef Outcome* outcomes
    cdef Pattern* patterns
    cdef int pattern_count
    cdef uint32_t* sights  # for each pattern and step, a hash of what it saw
    cdef uint32_t trials
    cdef Record nodes[NODES]
    cdef list lines  # for each node, itself and its ancestors
    cdef float* weights

    def __cinit__(self, Channel channel, data, recipe, size_t table_size, offered,
                  uint32_t most_steps):
        cdef int i
        if self.kind_count != 1 or self.state.part_count != 1 or self.kinds[0].contexts != 1:
            raise ValueError("a tree grows from one root, in one part")
        self.most_steps, self.pattern_count, self.lines = most_steps, len(offered.patterns), [[0]]
        self.patterns = <Pattern*>self.arena.allocate(self.pattern_count * sizeof(Pattern))
        for i, pattern in enumerate(offered.patterns):
            set_up_pattern(self.patterns + i, pattern)
        self.kinds[0].wanted |= variables_of(offered)
        self.sights = <uint32_t*>self.for_steps(self.pattern_count * sizeof(uint32_t))
        self.outcomes = <Outcome*>self.for_steps(sizeof(Outcome))
        self.weights = <float*>self.arena.allocate(sizeof(float) << WEIGHT_BITS)
        self.allocate(self.nodes)
        self.state.observe, self.state.observer = note_step, <void*>self

    cdef void* for_steps(self, size_t size) except NULL:
        return self.arena.allocate((self.most_steps + LOOKAHEAD) * size)

    cdef int allocate(self, Record* node) except -1:
        node.logits = <Vector*>self.for_steps(sizeof(Vector))
        node.hashes = <uint32_t*>self.for_steps(sizeof(uint32_t))
        node.states = <uint8_t*>self.for_steps(sizeof(uint8_t))
        node.reach = <float*>self.for_steps(sizeof(float))
        node.part = <float*>self.for_steps(sizeof(float))
        return 0

    cdef uint32_t* sights_of(self, size_t pattern) noexcept nogil:
        return self.sights + pattern * (self.most_steps + LOOKAHEAD)

    def study(self, Py_ssize_t start, Py_ssize_t end, uint32_t most_steps):
        """Note a window, after the last one, until there are so many steps. Return its bytes."""
        if not self.position <= start <= end <= self.size or self.trials:
            raise ValueError("the window is out of order")
        with nogil:
            self.shown = self.position = start
            self.resume(0)
            while self.position < end and self.steps < most_steps:
                self.code_stretch(&self.channel.coder, min(end, self.position + STUDIED_AT_ONCE))
        return self.position - start

    cdef void note(self, const Step* step) noexcept nogil:
        cdef const State* state = self.state
        cdef const Part* part = state.parts[0]
        cdef Record* root = self.nodes
        cdef uint32_t at = self.steps
        cdef int i
        if at == self.most_steps:
            return
        self.outcomes[at] = Outcome(step.byte_row, step.earlier_row, step.leaf)
        root.logits[at], root.hashes[at] = state.tree.nodes[1].logits, part.hashes[0]
        root.states[at], root.reach[at], root.part[at] = state.lookup.states[0], 1, step.width
        for i in range(self.pattern_count):
            self.sights_of(i)[at] = context_of(self.patterns + i, 0, part.variables.values) >> 32
        self.steps += 1

    cdef double try_child(self, int parent, int pattern, float prior, uint32_t steps,
                          bint keep) except? -1:
        if not (0 <= parent < len(self.lines) < NODES and 0 <= pattern < self.pattern_count):
            raise ValueError("there is no such node or pattern, or the tree is full")
        cdef Record* child = self.nodes + len(self.lines)
        cdef double bits
        if child.part == NULL:
            self.allocate(child)
        cdef Trial trial = Trial(min(steps, self.steps), self.outcomes, self.nodes[0].part,
                                 self.nodes[parent], child[0], keep, prior, self.weights)
        self.trials += 1
        with nogil:
            extend_contexts(&trial, self.sights_of(pattern), extend_hash(0, self.trials) >> 32)
            forget(self.state.kind.tree)
            bits = self.kernel.try_node(self.state, &trial)
        return bits

    def gain(self, int parent, int pattern, float prior, uint32_t steps):
        """The bits that a new child, with this first weight, would save on the first `steps`."""
        return self.try_child(parent, pattern, prior, steps, keep=False)

    def add(self, int parent, int pattern, float prior):
        self.try_child(parent, pattern, prior, self.steps, keep=True)
        cdef int node, new = len(self.lines)
        cdef const Record* child = self.nodes + new
        cdef const Record* above = self.nodes + parent
        cdef uint32_t at
        cdef float share
        for node in reversed(self.lines[parent]):  # the parent's own part changes last
            for at in range(self.steps):
                share = child.reach[at] / above.reach[at]
                self.nodes[node].part[at] += child.part[at] - share * above.part[at]
        for node, line in enumerate(self.lines):
            if parent in line[1:]:
                for at in range(self.steps):
                    share = child.reach[at] / above.reach[at]
                    self.nodes[node].reach[at] *= <float>1 - share
                    self.nodes[node].part[at] *= <float>1 - share
        self.lines.append([new, *self.lines[parent]])


cdef void note_step(void* growth, uint32_t position, double chance,
                    const Step* step) noexcept nogil:
    if step != NULL:
        (<Growth>growth).note(step)


cdef void extend_contexts(Trial* trial, const uint32_t* sights, uint32_t salt) noexcept nogil:
    cdef const uint32_t* above = trial.parent.hashes
    cdef uint32_t* hashes = trial.child.hashes
    cdef uint32_t at, mixed
    for at in range(trial.steps):
        mixed = (above[at] * 0x9E3779B1u + sights[at] ^ salt) * 0x846CA68Bu
        hashes[at] = mixed ^ mixed >> 15


cdef void forget(Tree* tree) noexcept nogil:
    """Trials use the first node's reliances, and the start of each table of weights."""
    memcpy(tree.by_state[0], tree.by_state[1], sizeof(tree.by_state[0]))
    memset(tree.by_byte, 0, BYTE_ROWS * sizeof(Weights))
    memset(tree.by_earlier_byte, 0, BYTE_ROWS * sizeof(Weights))
