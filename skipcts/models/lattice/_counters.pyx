"""Estimators that take all the steps of one context at once."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from skipcts.models.symbols._estimators cimport (INHERITING, KT, ROOTED, SAD, Estimate, Estimator,
                                                 estimate, inherits, own_part, probability_of,
                                                 root_share)

import numpy as np


cdef class Counter:
    cdef void count(self, const uint32_t* steps, uint32_t size, double* own,
                    double* escape) noexcept nogil:
        """For each of a context's steps, in order, the estimate of the symbol that came."""


@cython.final
cdef class SymbolCounter(Counter):
    """The predictors' estimators. At each step the alphabet has the size in `alphabets`."""

    cdef Estimator kind
    cdef const uint32_t[::1] symbols
    cdef const uint32_t[::1] alphabets
    cdef uint32_t[::1] counts  # all zero between contexts

    def __cinit__(self, symbols, alphabets, Estimator kind):
        if kind not in (KT, SAD, INHERITING, ROOTED):
            raise ValueError("the estimator does not fit the model")
        if len(symbols) != len(alphabets) or (symbols >= alphabets).any():
            raise ValueError("each symbol must be in its alphabet")
        distinct, numbers = np.unique(symbols, return_inverse=True)
        self.symbols, self.alphabets = numbers.astype(np.uint32), alphabets.astype(np.uint32)
        self.counts = np.zeros(len(distinct), np.uint32)
        self.kind, self.length, self.uniform = kind, len(symbols), 1 / alphabets
        self.from_parent = 1 - root_share(kind) if inherits(kind) else 0

    cdef void count(self, const uint32_t* steps, uint32_t size, double* own,
                    double* escape) noexcept nogil:
        cdef uint32_t* counts = &self.counts[0]
        cdef const uint32_t* symbols = &self.symbols[0]
        cdef uint32_t i, count, alphabet, distinct = 0
        cdef Estimator kind = self.kind
        cdef Estimate found
        for i in range(size):
            count, alphabet = counts[symbols[steps[i]]], self.alphabets[steps[i]]
            found = estimate(kind, i, distinct, alphabet)
            if kind == SAD:
                own[i], escape[i] = probability_of(SAD, found, count, alphabet - distinct, 0), 0
            else:
                own[i], escape[i] = own_part(found, count), found.escape
            counts[symbols[steps[i]]] = count + 1
            distinct += count == 0
        for i in range(size):
            counts[symbols[steps[i]]] = 0


@cython.final
cdef class BitCounter(Counter):
    """The KT estimator of Table 1, whose counts are discounted before each update."""

    cdef const uint8_t[::1] bits
    cdef double pseudo_count, discount

    def __cinit__(self, bits, double pseudo_count, double discount):
        self.bits = np.ascontiguousarray(bits, bool).view(np.uint8)
        self.pseudo_count, self.discount = pseudo_count, discount
        self.length, self.uniform = len(bits), np.full(len(bits), 0.5)

    cdef void count(self, const uint32_t* steps, uint32_t size, double* own,
                    double* escape) noexcept nogil:
        cdef double bit, zeros = 0, ones = 0, pseudo_count = self.pseudo_count
        cdef double discount = self.discount
        cdef uint32_t i
        for i in range(size):
            bit = self.bits[steps[i]]
            own[i] = ((bit * ones + (1 - bit) * zeros + pseudo_count)
                      / (zeros + ones + 2 * pseudo_count))
            escape[i] = 0
            # The tiny part keeps a count that is only ever discounted from going denormal.
            zeros, ones = zeros * discount + (1 - bit + 1e-20), ones * discount + (bit + 1e-20)
