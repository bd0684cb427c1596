"""The lattice's loss on a sequence that is known in advance, with no table and no forgetting.

A node's weights depend only on its own steps and on its children's predictions for them. So the
loops can be turned inside out: one context at a time, over all its steps, children first. Nothing
outlives its context, and the memory is in proportion to the sequence, not to the tree. A context
with one step needs no visit, since it and all below it are new.

This measures a model. It cannot decode or sample.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from skipcts.models.lattice._counters cimport Counter
from skipcts.models.lattice._shape cimport Node, Shape
from skipcts.models.lattice._switching cimport Ratio, Term, mixture_of, reset_ratio, reweigh_node
from skipcts.native._runtime cimport Arena

import numpy as np


cdef enum:
    MAX_CHOICES = 256


cdef struct Context:
    # Each array has an entry for each of the context's steps, in order.
    uint32_t size
    const uint32_t* steps
    const double* parent  # the parent's estimate
    const double* own     # and see Counter; NULL if they are still to be counted
    const double* escape
    double* mixture       # z, the result


@cython.final
cdef class OfflineLattice:
    """`variables[v, t]` is variable v at step t, and `rates[t]` the switching rate, or all 0.

    The variables' values must be small, since they are used as indices.
    """

    cdef Shape shape
    cdef const Node* lattice
    cdef Counter counter
    cdef const uint32_t[:, :] variables
    cdef const double[::1] rates
    cdef double[::1] base
    cdef uint32_t[::1] places  # for each value, while steps are sorted by it; otherwise 0
    # For each node: how much of its mixture is the parent's estimate when it is new, and the
    # size of its subtree.
    cdef double[::1] inherited
    cdef uint64_t[::1] sizes
    cdef Arena arena
    cdef double* free  # a stack of scratch
    cdef double* end
    cdef readonly uint64_t nodes

    def __cinit__(self, Shape shape not None, Counter counter not None, variables, rates,
                  size_t memory):
        if (variables.shape != (shape.depth, counter.length) or len(rates) != counter.length
                or not counter.length or shape.depth > MAX_CHOICES):
            raise ValueError("the variables and the rates must fit the shape and the sequence")
        self.shape, self.lattice, self.counter = shape, shape.nodes, counter
        self.variables, self.rates = variables, rates
        self.places = np.zeros(int(variables.max(initial=0)) + 1, np.uint32)
        self.inherited, self.sizes = np.empty(shape.size), np.ones(shape.size, np.uint64)
        self.arena = Arena()
        self.free = <double*>self.arena.allocate(memory)
        self.end = self.free + memory // sizeof(double)
        self.describe_new_nodes()

    cdef void describe_new_nodes(self) noexcept:
        cdef const Node* node
        cdef double total, inherited
        cdef int n, child
        for n in range(self.shape.size - 1, -1, -1):
            node, total, inherited = self.lattice + n, 1, 1
            for child in range(node.first_child, node.first_child + node.choices):
                total += self.lattice[child].prior
                inherited += self.lattice[child].prior * self.inherited[child]
                self.sizes[n] += self.sizes[child]
            self.inherited[n] = self.counter.from_parent * inherited / total

    def probabilities(self):
        """What the model gives to the symbol at each step."""
        cdef const uint32_t[::1] steps = np.arange(self.counter.length, dtype=np.uint32)
        cdef const double[::1] uniform = self.counter.uniform
        found = np.empty(self.counter.length)
        cdef double[::1] mixture = found
        self.base, self.nodes = self.counter.uniform.copy(), 0
        with nogil:
            self.visit(0, Context(self.counter.length, &steps[0], &uniform[0], NULL, NULL,
                                  &mixture[0]))
        return found

    cdef inline double* take(self, size_t count) except NULL nogil:
        if count > <size_t>(self.end - self.free):
            with gil:
                raise MemoryError("the sequence is too long for this much memory")
        self.free += count
        return self.free - count

    cdef int visit(self, int n, Context context) except -1 nogil:
        cdef const Node* node = self.lattice + n
        cdef double* mark = self.free
        cdef double* counted
        cdef double* base = &self.base[0]
        cdef double share = self.counter.from_parent
        cdef size_t i, size = context.size
        cdef int j
        self.nodes += 1
        if context.own == NULL:
            counted = self.take(2 * size)
            self.counter.count(context.steps, size, counted, counted + size)
            context.own, context.escape = counted, counted + size
        cdef double* stop = context.mixture  # each is replaced by its mixture at the end
        for i in range(size):
            stop[i] = context.own[i] + context.escape[i] * (
                share * context.parent[i] + (1 - share) * base[context.steps[i]])
        if n == 0 and share:
            for i in range(size):
                base[i] = stop[i]
        cdef double* children = self.free
        for j in range(node.choices):
            self.divide(node.first_child + j, Context(size, context.steps, stop, context.own,
                                                      context.escape, self.take(size)))
        if node.choices == 1 and self.rates[0]:
            self.switch_between_two(self.lattice[node.first_child].prior, context, children)
        elif node.choices == 1:  # a constant lets the compiler unroll
            self.choose(node, 1, context, children)
        elif node.choices:
            self.choose(node, node.choices, context, children)
        self.free = mark
        return 0

    cdef int divide(self, int n, Context whole) except -1 nogil:
        """Sort the steps of a parent by the variable of its child `n`, and visit each part."""
        cdef const uint32_t* values = &self.variables[self.lattice[n].variable, 0]
        cdef Py_ssize_t stride = self.variables.strides[1] // <Py_ssize_t>sizeof(uint32_t)
        cdef uint32_t* places = &self.places[0]
        cdef uint32_t i = 1, value, place, part, parts = 0, size = whole.size
        while i < size and values[stride * whole.steps[i]] == values[stride * whole.steps[0]]:
            i += 1
        if i == size:
            return self.visit(n, whole)

        cdef double* mark = self.free
        cdef double* parent = self.take(4 * <size_t>size)
        cdef double* mixture = parent + size
        cdef uint32_t* steps = <uint32_t*>(mixture + size)
        cdef uint32_t* moved_to = steps + size
        cdef uint32_t* seen = moved_to + size  # the parts' values, and then their ends
        for i in range(size):
            value = seen[parts] = moved_to[i] = values[stride * whole.steps[i]]
            parts += places[value] == 0
            places[value] += 1
        place = 0
        for part in range(parts):
            places[seen[part]], place = place, place + places[seen[part]]
        for i in range(size):
            place = places[moved_to[i]]
            places[moved_to[i]] = place + 1
            moved_to[i], steps[place], parent[place] = place, whole.steps[i], whole.parent[i]
        for part in range(parts):
            value = seen[part]
            seen[part], places[value] = places[value], 0

        place = 0
        for part in range(parts):
            if seen[part] - place == 1:
                mixture[place] = (self.inherited[n] * parent[place]
                                  + (1 - self.inherited[n]) * self.base[steps[place]])
                self.nodes += self.sizes[n]
            else:
                self.visit(n, Context(seen[part] - place, steps + place, parent + place, NULL,
                                      NULL, mixture + place))
            place = seen[part]
        for i in range(size):
            whole.mixture[i] = mixture[moved_to[i]]
        self.free = mark
        return 0

    cdef inline void choose(self, const Node* node, int choices, Context context,
                            const double* children) noexcept nogil:
        """Equations 3 to 6 at each step."""
        cdef Ratio ratios[MAX_CHOICES]
        cdef Term terms[MAX_CHOICES]
        cdef double stop
        cdef size_t i
        cdef int j
        for j in range(choices):
            reset_ratio(ratios + j, self.lattice[node.first_child + j].prior)
            terms[j].ratio = ratios + j
        for i in range(context.size):
            stop = context.mixture[i]
            for j in range(choices):
                terms[j].mixture = children[<size_t>j * context.size + i]
            context.mixture[i] = mixture_of(stop, terms, choices)
            reweigh_node(stop, terms, choices, self.rates[context.steps[i]])

    cdef inline void switch_between_two(self, double prior, Context context,
                                        const double* split) noexcept nogil:
        """The same for most nodes, with the paper's own alpha and beta: no step then waits for a
        division in the step before."""
        cdef const double* rates = &self.rates[0]
        cdef double stopped, went_on, rate, alpha = 1, beta = prior
        cdef size_t i
        for i in range(context.size):
            stopped, went_on = alpha * context.mixture[i], beta * split[i]
            context.mixture[i] = (stopped + went_on) / (alpha + beta)
            rate = rates[context.steps[i]]
            alpha = (1 - rate) * stopped + rate * went_on
            beta = (1 - rate) * went_on + rate * stopped
            if alpha < 1e-100:
                alpha, beta = 1, beta / alpha
