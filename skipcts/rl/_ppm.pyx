"""PPM-C with exclusion: the paper's frequentist baseline."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from skipcts.models.d2ctw._model cimport Model
from skipcts.models.d2ctw._tree cimport Context, Tally, tally_at
from skipcts.models.symbols._core cimport Core
from skipcts.models.symbols._random cimport random_fraction


@cython.final
cdef class PPM(Core):
    """It reads the counts of `tree`, a CTW of fixed depth. The alphabet may grow to `largest`."""

    cdef Model tree
    cdef uint32_t largest
    cdef double* scratch

    def __cinit__(self, uint32_t alphabet, int depth, Model tree not None, uint32_t largest):
        if tree.depth != depth or tree.alphabet != largest or alphabet > largest:
            raise ValueError("the tree does not fit the model")
        self.tree, self.largest = tree, largest
        self.scratch = <double*>self.arena.allocate(largest * sizeof(double))

    def grow(self, uint32_t alphabet):
        Core.grow(self, min(alphabet, self.largest))

    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil:
        """Longest context first. Each escapes with a count of one for each symbol that it adds."""
        cdef const Context* node
        cdef const Tally* tally
        cdef uint32_t symbol, excluded = 0
        cdef double total, left = 1
        cdef int depth
        self.tree.walk(context, 0)
        for depth in range(self.tree.length - 1, -1, -1):
            node = self.tree.path[depth].node
            if node.distinct == excluded:
                continue
            total = node.distinct - excluded if node.distinct < self.alphabet else 0
            tally = tally_at(self.tree, node.tallies)
            while tally.count:
                total += 0 if out[tally.link.key] else tally.count
                tally = tally_at(self.tree, tally.link.next)
            tally = tally_at(self.tree, node.tallies)
            while tally.count:
                if not out[tally.link.key]:
                    out[tally.link.key] = left * tally.count / total
                tally = tally_at(self.tree, tally.link.next)
            left, excluded = left * (node.distinct - excluded) / total, node.distinct
        for symbol in range(self.alphabet):
            if not out[symbol]:
                out[symbol] = left / (self.alphabet - excluded)
        return 0

    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        self.distribution(context, <double*>memset(self.scratch, 0, self.alphabet * sizeof(double)))
        return self.scratch[symbol]

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        cdef double probability = self.probability(context, symbol)
        self.tree.learn(context, symbol)
        self.nodes = self.tree.nodes
        return probability

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        cdef uint32_t symbol = 0
        cdef double point = random_fraction(random) - self.probability(context, 0)
        while point >= 0 and symbol + 1 < self.alphabet:
            symbol += 1
            point -= self.scratch[symbol]
        return symbol
