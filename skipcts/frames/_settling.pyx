"""Spares a position's model the steps in which nothing near it moves."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from skipcts.models.lattice._symbols cimport SymbolLattice
from skipcts.models.symbols._core cimport Core

# How sure of a repeat the model must be before it stops looking, and for how many steps in a row:
# enough to have seen that the action does not matter.
cdef double SURE = 0.998
cdef uint32_t STREAK = 16


@cython.final
cdef class Settling(Core):
    """Once a step keeps repeating as foreseen, its prediction is held until something changes.

    The last variable, the action, does not count as a change. The repeats are added to the counts
    when they end; only the weights miss them. Every step still has a proper distribution.
    """

    cdef SymbolLattice model
    cdef uint32_t* held     # the context of the last step that the model learnt
    cdef uint32_t symbol    # and its symbol
    cdef uint32_t streak
    cdef bint settled
    cdef double chance      # of `symbol` again, while settled, with `chance_alphabet` symbols
    cdef uint32_t chance_alphabet
    cdef uint32_t repeats

    def __cinit__(self, uint32_t alphabet, int depth, SymbolLattice model not None):
        if depth != model.depth or depth == 0:
            raise ValueError("the depth must be the model's")
        self.model = model
        self.held = <uint32_t*>self.arena.allocate(depth * sizeof(uint32_t))

    cdef size_t work(self) noexcept nogil:
        return self.model.work()

    cdef inline bint is_still(self, const uint32_t* context) noexcept nogil:
        return memcmp(context, self.held, (self.depth - 1) * sizeof(uint32_t)) == 0

    cdef inline const uint32_t* prepared(self, const uint32_t* context) noexcept nogil:
        self.model.alphabet = self.alphabet
        if self.settled and self.is_still(context):
            return self.held
        return context

    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        return self.model.probability(self.prepared(context), symbol)

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        return self.model.draw(self.prepared(context), random)

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        cdef bint repeated = symbol == self.symbol and self.is_still(context)
        cdef double probability
        self.model.alphabet = self.alphabet
        if self.settled and repeated and self.repeats < 1 << 20:
            if self.chance_alphabet != self.alphabet:
                self.chance, self.chance_alphabet = self.probability(context, symbol), self.alphabet
            self.repeats += 1
            return self.chance
        if self.settled:
            probability = self.probability(context, symbol)
            self.model.count_repeats(self.held, self.symbol, self.repeats)
            self.model.learn(context, symbol)
        else:
            probability = self.model.learn(context, symbol)
        memcpy(self.held, context, self.depth * sizeof(uint32_t))
        self.streak = min(self.streak + 1, STREAK) if repeated and probability > SURE else 0
        self.symbol, self.settled = symbol, self.streak == STREAK
        self.repeats = self.chance_alphabet = 0
        return probability
