"""PPM-C with exclusion."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from skipcts.models.d2ctw._model cimport D2CTWCore, Level
from skipcts.models.d2ctw._tree cimport Context, Tally, tally_at
from skipcts.models.symbols._random cimport random_fraction

MAX_ALPHABET = 1 << 20


@cython.final
cdef class PPM(D2CTWCore):
    """It keeps its counts in a CTW of fixed depth, whose weights it ignores."""

    cdef double* scratch

    def __cinit__(self, uint32_t alphabet, *settings):
        self.grow(alphabet)
        self.scratch = <double*>self.arena.allocate(MAX_ALPHABET * sizeof(double))

    def grow(self, uint32_t alphabet):
        if alphabet > MAX_ALPHABET:
            raise ValueError(f"PPM-C takes at most {MAX_ALPHABET:,} symbols")
        D2CTWCore.grow(self, alphabet)

    def choices(self, path):
        count, weights = D2CTWCore.choices(self, path)
        return count, {len(path): 1.0} if len(path) in weights else weights

    cdef size_t work(self) noexcept nogil:
        return self.depth + self.alphabet

    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil:
        """Longest context first. Each escapes with a count of one for each symbol that it adds."""
        cdef const Context* node
        cdef const Tally* tally
        cdef uint32_t symbol, excluded = 0
        cdef double total, left = 1
        cdef int depth
        self.walk(context, 0)
        for depth in range(self.length - 1, -1, -1):
            node = self.path[depth].node
            if node.distinct == excluded:
                continue
            total = node.distinct - excluded if node.distinct < self.alphabet else 0
            tally = tally_at(self, node.tallies)
            while tally.count:
                total += 0 if out[tally.link.key] else tally.count
                tally = tally_at(self, tally.link.next)
            tally = tally_at(self, node.tallies)
            while tally.count:
                if not out[tally.link.key]:
                    out[tally.link.key] = left * tally.count / total
                tally = tally_at(self, tally.link.next)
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
        D2CTWCore.learn(self, context, symbol)
        return probability

    cdef double recoding(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        """Once learnt, the symbol is in the longest context, and needs no escape."""
        self.walk(context, 0)
        self.find_tallies(symbol, -1, 0)
        cdef const Level* longest = self.path + self.length - 1
        cdef uint32_t distinct = longest.node.distinct + (not longest.count)
        return (longest.count + 1.0) / (longest.node.total + 1.0
                                        + (distinct if distinct < self.alphabet else 0))

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        cdef uint32_t symbol = 0
        cdef double point = random_fraction(random) - self.probability(context, 0)
        while point >= 0 and symbol + 1 < self.alphabet:
            symbol += 1
            point -= self.scratch[symbol]
        return symbol
