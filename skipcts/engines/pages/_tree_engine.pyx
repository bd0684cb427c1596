"""The page engine, with a context tree for each kind in place of a sum."""

from libc.stdint cimport uint32_t

from skipcts.coding._channels cimport Channel
from skipcts.engines._branches cimport set_up_branches
from skipcts.engines._recursion cimport NODES
from skipcts.engines.pages._engine cimport SOURCES
from skipcts.engines.pages._setup cimport fill
from skipcts.engines.pages._state cimport (LANES, LINE_STATES, ONE, NodeReliance, State, Step,
                                           Tree)
from skipcts.native._lanes cimport MANTISSA_BITS
from skipcts.native._runtime cimport Arena

from skipcts.engines.drawing import fitted_tree


cdef enum:
    MOST_RATIO_BITS = 18  # a larger table would gain 0.1%, and leave the cache


cdef class TreeEngine(PageEngine):
    def __cinit__(self, Channel channel, data, recipe, size_t table_size, *more):
        cdef State* state = self.state
        cdef int i, ratios
        state.shape.tree = True
        state.ratio_shift = max(state.line_shift, 32u - MOST_RATIO_BITS)
        ratios = (1 << 32 - state.ratio_shift) + NODES
        state.ratios = <uint32_t*>self.arena.allocate(ratios * sizeof(uint32_t))
        for i in range(1 + NODES):
            state.tree.nodes[i].starts[<int>LANES] = 0xFFFF
        for i, kind in enumerate(recipe.kinds):
            if len(kind.parents) != len(kind.patterns) - 1:
                raise ValueError("each node but the root needs a parent")
            self.kinds[i].tree = new_tree(self.arena, kind.parents, recipe.tree_tuning(kind))

    cdef void credit(self, const Step* step) noexcept nogil:
        """Credit each node with its mass, on the scale of what the gate is credited with."""
        cdef double* credits = self.credits + SOURCES * self.state.kind.number
        cdef int i
        for i in range(self.state.shape.contexts):
            credits[i] += 2 * <int>ONE * self.state.tree.masses[i]

    def trees(self):
        masses = [[self.credits[SOURCES * kind + node] for node in range(NODES)]
                  for kind in range(self.kind_count if self.credits else 0)]
        return list(map(fitted_tree, self.recipe.kinds, masses))


cdef Tree* new_tree(Arena arena, parents, tuning) except NULL:
    cdef Tree* tree = <Tree*>arena.allocate(sizeof(Tree))
    cdef NodeReliance* reliance
    cdef int node, number
    set_up_branches(&tree.branches, parents, tuning)
    for node, parent in enumerate(parents, 1):
        tree.above[node] = 1 + parent
    tree.switching_rate = tuning.switching_rate
    tree.ratio_limit = tuning.ratio_limit << MANTISSA_BITS
    weights, pulls = tuning.learning.first_weights(1), tuning.learning.first_pulls(1)
    inheritances = tuning.first_inheritances()
    for number in range(LINE_STATES):
        reliance = &tree.by_state[0][number]
        fill(&reliance.weights.own, weights[number])
        fill(&reliance.weights.inheritance, inheritances[number])
        fill(&reliance.last_leaf, pulls[number])
        for node in range(1, NODES):
            tree.by_state[node][number] = reliance[0]
    return tree


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"MOST_RATIO_BITS": MOST_RATIO_BITS}
