# The native interface of a predictor. The Python classes, the frame predictor and the planner
# all drive models through it.
#
# A context is `depth` variables, most relevant first. The caller guarantees that a symbol is
# below `alphabet`. Only `learn` changes what the model predicts.

from libc.stdint cimport uint32_t, uint64_t

from skipcts.models.symbols._words cimport Reader, Writer
from skipcts.native._runtime cimport Arena


cdef struct History:
    # The last `depth` values, newest first. Each is stored twice, so they are always contiguous.
    uint32_t* values
    int depth
    int newest


cdef inline const uint32_t* recent(const History* history) noexcept nogil:
    return history.values + history.newest


cdef inline void remember(History* history, uint32_t value) noexcept nogil:
    if history.depth:
        history.newest = (history.newest if history.newest else history.depth) - 1
        history.values[history.newest] = history.values[history.newest + history.depth] = value


cdef class Core:
    cdef Arena arena
    cdef readonly uint32_t alphabet
    cdef readonly int depth
    cdef readonly uint64_t steps
    cdef readonly uint32_t nodes  # the contexts that the model holds
    cdef History history

    # Each returns the symbol's probability: as it stands; as it stands, and then learns; and as
    # it would be after learning.
    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil
    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil
    cdef double recoding(self, const uint32_t* context, uint32_t symbol) noexcept nogil
    # Adds to zeros in `out`, and returns what every symbol gets besides.
    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil
    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil
    cdef size_t work(self) noexcept nogil
    cdef int write(self, Writer writer) except -1
    cdef int read(self, Reader reader) except -1

    cdef const uint32_t* checked(self, const uint32_t[::1] context, uint32_t symbol) except NULL
