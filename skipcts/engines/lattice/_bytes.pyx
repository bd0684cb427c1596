"""The tuned lattice engine: earlier bytes are the context variables.

Each decision of the byte code has a lattice of its own. A table line holds one context's state
for three levels of decisions, so a byte takes about two steps, and _recursion.pxd runs the
recursion for all the decisions of a step at once.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memmove

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport Coder, code_bit, zero_width
from skipcts.engines._engine cimport Engine
from skipcts.engines.lattice._recursion cimport MAX_EXPONENT, MAX_RATIO_BITS
from skipcts.engines.lattice._state cimport COUNT_ONE, LANES, Kernel, Lattice, Visit
from skipcts.format._bytecode cimport LEAF, ByteCode, Decision
from skipcts.models.lattice._shape cimport Node, Shape
from skipcts.native._table cimport Line, Table, extend_hash, table_claim

from skipcts.engines.kernels import load_kernel


cdef enum:
    MAX_DEPTH = 128


cdef struct LineUse:
    # One of the lines that a node's context needs. A line has two fields.
    int node
    uint32_t** fields[2]  # the pointers of the kernel's state to aim at them


@cython.final
cdef class ByteLattice(Engine):
    cdef Shape shape
    cdef ByteCode code
    cdef const Kernel* kernel
    cdef Lattice lattice
    cdef Table table
    cdef uint64_t* contexts  # the hash of each node's context
    cdef LineUse* uses
    cdef uint64_t* keys      # of each use, in the coming step
    cdef int use_count
    cdef uint8_t history[MAX_DEPTH + 1]  # newest first
    cdef uint32_t* unused_field
    cdef float rate_scale
    cdef double* credits     # NULL until `start_accounting`
    cdef double* reach

    def __cinit__(self, Channel channel, data, Shape shape not None, ByteCode code not None,
                  bint switching, estimator, size_t table_size):
        cdef int n
        self.shape, self.code = shape, code
        self.kernel = <Kernel*>PyCapsule_GetPointer(load_kernel("skipcts.engines.lattice"), NULL)
        self.table = self.arena.table(table_size, not channel.brief)
        self.contexts = <uint64_t*>self.arena.allocate(shape.size * sizeof(uint64_t))
        if shape.depth > MAX_DEPTH:
            raise ValueError(f"the depth is above {MAX_DEPTH} bytes")
        self.lattice.size, self.lattice.nodes = shape.size, shape.nodes
        self.lattice.visits = <Visit*>self.arena.allocate(shape.size * sizeof(Visit))
        self.lattice.switching = switching
        self.lattice.inherit_floor = estimator.inherit_floor
        self.lattice.keep_seen = estimator.keep_seen
        self.lattice.keep_other = estimator.keep_other
        self.rate_scale = estimator.rate_scale
        for n in range(shape.size):
            strengths = [COUNT_ONE * x for x in estimator.strengths(len(shape.variables(n)))]
            self.lattice.visits[n].stop_strength = strengths[:2]
            self.lattice.visits[n].inherit_strength = strengths[2:]
        self.lay_out_fields()
        self.keys = <uint64_t*>self.arena.allocate(self.use_count * sizeof(uint64_t))
        self.lattice.table = &self.table
        self.lattice.next_keys, self.lattice.next_count = self.keys, self.use_count

    cdef int lay_out_fields(self) except -1:
        """Give each node its counts, then a ratio (and an exponent) for each of its choices."""
        cdef Visit* visits = self.lattice.visits
        cdef const Node* node
        cdef int n, child, field
        self.uses = <LineUse*>self.arena.allocate(2 * self.shape.size * sizeof(LineUse))
        for n in range(self.shape.size):
            node = &self.shape.nodes[n]
            field = self.add_field(n, 0, &visits[n].counts)
            for child in range(node.first_child, node.first_child + node.choices):
                field = self.add_field(n, field, &visits[child].ratio)
                if not self.lattice.switching:
                    field = self.add_field(n, field, &visits[child].exponent)
        return 0

    cdef int add_field(self, int node, int field, uint32_t** pointer) noexcept:
        if field % 2 == 0:
            self.uses[self.use_count].node = node
            self.uses[self.use_count].fields[1] = &self.unused_field
            self.use_count += 1
        self.uses[self.use_count - 1].fields[field % 2] = pointer
        return field + 1

    cdef void resume(self, int kind) noexcept nogil:
        cdef int back
        for back in range(2, self.shape.depth + 1):
            self.history[back - 2] = self.data[self.position - back] if back <= self.position else 0
        self.hash_contexts(self.data[self.position - 1] if self.position else 0)
        self.hash_lines(0)

    cdef inline void hash_contexts(self, uint8_t byte) noexcept nogil:
        """Move on past `byte`. History before the start of the block is zeros."""
        cdef const Node* nodes = self.lattice.nodes
        cdef uint64_t* contexts = self.contexts
        cdef uint8_t* history = self.history
        cdef Py_ssize_t n
        memmove(history + 1, history, self.shape.depth)
        history[0] = byte
        for n in range(1, self.lattice.size):
            contexts[n] = extend_hash(contexts[nodes[n].parent],
                                      n << 8 | history[nodes[n].variable])

    cdef inline void hash_lines(self, uint64_t decision) noexcept nogil:
        cdef const uint64_t* contexts = self.contexts
        cdef const LineUse* uses = self.uses
        cdef uint64_t* keys = self.keys
        cdef Py_ssize_t i
        for i in range(self.use_count):
            keys[i] = extend_hash(contexts[uses[i].node], 256 * i + decision)

    cdef inline void claim_lines(self) noexcept nogil:
        cdef const LineUse* uses = self.uses
        cdef const uint64_t* keys = self.keys
        cdef Table table = self.table
        cdef Line* line
        cdef Py_ssize_t i
        for i in range(self.use_count):
            line = table_claim(&table, keys[i])
            uses[i].fields[0][0] = &line.words[0]
            uses[i].fields[1][0] = &line.words[LANES]

    cdef uint8_t code_byte(self, Coder* coder, uint8_t byte) noexcept nogil:
        cdef const float* ones_probability = self.lattice.visits[0].mixture
        cdef const Decision* decision
        cdef float rate = self.rate_scale / (self.position + 2.0 * self.rate_scale + 3)
        cdef unsigned lane, visited, ones
        cdef int bit, at = 0
        while at < LEAF:
            self.claim_lines()
            self.kernel.predict_lattice(&self.lattice)
            lane, visited, ones = 1, 0, 0
            while lane < LANES and at < LEAF:
                decision = &self.code.decisions[at]
                bit = code_bit(coder, zero_width(ones_probability[lane]),
                               byte >= decision.threshold)
                if self.credits != NULL:
                    self.credit(lane)
                visited |= 1u << lane
                ones |= <unsigned>bit << lane
                lane = 2 * lane + bit
                at = decision.branch[bit]
            # The next step's keys come before this step's update, which hides their cache misses.
            if at >= LEAF:
                self.hash_contexts(at - LEAF)
            self.hash_lines(at if at < LEAF else 0)
            self.kernel.update_lattice(&self.lattice, visited, ones, rate)
        return at - LEAF

    cdef void credit(self, int lane) noexcept nogil:
        """Add to each node the weight that the whole mixture gives to its estimator."""
        cdef const Node* node
        cdef double total
        cdef int n, child
        self.reach[0] = 1
        for n in range(self.lattice.size):
            node = &self.lattice.nodes[n]
            total = 1
            for child in range(node.first_child, node.first_child + node.choices):
                total += self.weight(child, lane)
            for child in range(node.first_child, node.first_child + node.choices):
                self.reach[child] = self.reach[n] * self.weight(child, lane) / total
            self.credits[n] += self.reach[n] / total

    cdef double weight(self, int node, int lane) noexcept nogil:
        cdef const Visit* visit = &self.lattice.visits[node]
        if self.lattice.switching:
            return visit.weight[lane]
        return visit.weight[lane] * 2.0 ** min(<int>visit.exponent[lane], 900)

    def start_accounting(self):
        self.reach = <double*>self.arena.allocate(self.shape.size * sizeof(double))
        self.credits = <double*>self.arena.allocate(self.shape.size * sizeof(double))

    def shares(self):
        cdef int n
        shares = {}
        for n in range(self.shape.size if self.credits else 0):
            name = ", ".join([str(variable + 1) for variable in self.shape.variables(n)])
            shares[f"bytes back: {name}" if name else "no context"] = self.credits[n]
        return shares


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"MAX_EXPONENT": MAX_EXPONENT, "MAX_RATIO_BITS": MAX_RATIO_BITS}
