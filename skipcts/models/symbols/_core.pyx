"""The base class of native predictors, and its bridge to Python."""

from libc.math cimport log2

from skipcts.models.symbols._random cimport random_below
from skipcts.models.symbols._words cimport require
from skipcts.native._signals cimport heed_signals

MAX_DEPTH = 255


cdef class Core:
    """A context of None means the model's own history, which starts as zeros."""

    def __cinit__(self, uint32_t alphabet, int depth, *settings, **named_settings):
        if alphabet == 0 or not 0 <= depth <= MAX_DEPTH:
            raise ValueError("the alphabet is empty, or the depth is out of range")
        self.arena = Arena()
        self.alphabet, self.depth = alphabet, depth
        self.history.values = <uint32_t*>self.arena.allocate(2 * depth * sizeof(uint32_t))
        self.history.depth = depth

    cdef const uint32_t* checked(self, const uint32_t[::1] context, uint32_t symbol) except NULL:
        if symbol >= self.alphabet or (context is not None and context.shape[0] != self.depth):
            raise ValueError("the symbol or the context does not fit the model")
        return recent(&self.history) if context is None or not self.depth else &context[0]

    def grow(self, uint32_t alphabet):
        self.alphabet = max(self.alphabet, alphabet)

    def query(self, uint32_t symbol, context, uint32_t alphabet=0):
        """The symbol's probability, as it would be if the alphabet had grown to `alphabet`."""
        cdef uint32_t actual = self.alphabet
        self.grow(alphabet)
        try:
            return self.probability(self.checked(context, symbol), symbol)
        finally:
            self.alphabet = actual

    def query_recoding(self, uint32_t symbol, context):
        return self.recoding(self.checked(context, symbol), symbol)

    def update(self, uint32_t symbol, context):
        cdef double probability = self.learn(self.checked(context, symbol), symbol)
        remember(&self.history, symbol)
        return probability

    def predict(self, context, double[::1] out not None):
        """Fill `out`, which must be zeros, with the whole distribution."""
        cdef Py_ssize_t symbol
        if out.shape[0] != self.alphabet:
            raise ValueError("the output must have the alphabet's size")
        cdef double base = self.distribution(self.checked(context, 0), &out[0])
        for symbol in range(out.shape[0]):
            out[symbol] += base

    def sample(self, context, uint64_t seed):
        return self.draw(self.checked(context, 0), &seed)

    def update_all(self, const uint32_t[::1] symbols not None, const uint32_t[:, ::1] contexts,
                   double[::1] bits not None, const uint32_t[::1] alphabets=None):
        """Learn each symbol and write its cost, first growing the alphabet if sizes are given."""
        cdef Py_ssize_t i, count = symbols.shape[0]
        cdef size_t done = 0
        cdef bint own = contexts is None or not self.depth, growing = alphabets is not None
        if (bits.shape[0] != count or (growing and alphabets.shape[0] != count)
                or not (own or (contexts.shape[0], contexts.shape[1]) == (count, self.depth))):
            raise ValueError("the arrays differ in shape")
        for i in range(count):
            if symbols[i] >= max(self.alphabet, alphabets[i] if growing else 0):
                raise ValueError("a symbol is outside the alphabet")
        with nogil:
            for i in range(count):
                if growing:
                    self.alphabet = max(self.alphabet, alphabets[i])
                bits[i] = -log2(self.learn(recent(&self.history) if own else &contexts[i, 0],
                                           symbols[i]))
                remember(&self.history, symbols[i])
                heed_signals(&done, self.work())

    def score_all(self, const uint32_t[::1] symbols not None, const uint32_t[:, ::1] contexts,
                  double[::1] bits not None):
        """Write each symbol's cost. A copy of the history moves on, and nothing else does."""
        cdef Py_ssize_t i, count = symbols.shape[0]
        cdef size_t done = 0
        cdef bint own = contexts is None or not self.depth
        cdef uint32_t values[2 * 256]
        cdef History history = History(&values[0], self.depth, 0)
        cdef uint32_t symbol
        if bits.shape[0] != count or not (
                own or (contexts.shape[0], contexts.shape[1]) == (count, self.depth)):
            raise ValueError("the arrays differ in shape")
        for i in range(self.depth - 1, -1, -1):
            remember(&history, recent(&self.history)[i])
        with nogil:
            for i in range(count):
                symbol = min(symbols[i], self.alphabet - 1)
                bits[i] = -log2(self.probability(recent(&history) if own else &contexts[i, 0],
                                                 symbol))
                remember(&history, symbol)
                heed_signals(&done, self.work())

    def reset(self):
        for _ in range(self.depth):
            remember(&self.history, 0)

    def room(self):
        """How many more symbols are sure to fit in the tables as they are allocated."""
        return 0

    def choices(self, path):
        """At the node that these (variable, value) pairs lead to, which must exist: its count, and
        the weight of each variable that it may look at next. That of None is for stopping."""
        return self.steps, {None: 1.0}

    def branches(self, path, int variable, uint32_t limit):
        """The values below `limit` that `variable` has had at that node."""
        return []

    def dump(self):
        cdef Writer writer = Writer()
        cdef int i
        writer.put_long(self.steps)
        for i in range(self.depth - 1, -1, -1):
            writer.put(recent(&self.history)[i])
        self.write(writer)
        return memoryview(writer.buffer)[:writer.used]

    def load(self, bytes state not None):
        """Take on a dumped state. The model must be new, and is useless if this raises."""
        cdef Reader reader = Reader(state)
        self.steps = reader.take_long()
        require(self.steps < 1ULL << 60)
        for _ in range(self.depth):
            remember(&self.history, reader.take(0, 0xFFFFFFFFu))
        self.read(reader)
        require(reader.position == len(state))

    # A model without memory, for subclasses to override.

    cdef size_t work(self) noexcept nogil:
        """Roughly how many contexts or symbols one step visits."""
        return self.depth + 1

    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        return 1.0 / self.alphabet

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        return 1.0 / self.alphabet

    cdef double recoding(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        return 1.0 / self.alphabet

    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil:
        return 1.0 / self.alphabet

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        return random_below(random, self.alphabet)

    cdef int write(self, Writer writer) except -1:
        return 0

    cdef int read(self, Reader reader) except -1:
        return 0
