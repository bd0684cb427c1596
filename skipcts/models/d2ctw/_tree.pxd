# The suffix tree and its changes of shape: sections 3.1 to 3.3 of the paper.

from libc.stdint cimport int64_t, uint8_t, uint32_t

from skipcts.models.d2ctw._wide cimport Wide
from skipcts.models.symbols._core cimport Core
from skipcts.models.symbols._pool cimport Link, Pool
from skipcts.models.symbols._words cimport Reader, Writer


cdef enum:
    INTERNAL
    FRONTIER  # a leaf of the model
    FRINGE    # below the frontier: it learns, but is not part of the model


cdef enum:
    ROOT = 1
    MAX_LEVELS = 256


cdef struct Context:
    Link link           # its owner is the parent, and its key the oldest symbol of the suffix
    uint32_t children   # a list of Context
    uint32_t tallies    # a list of Tally
    uint32_t total      # n
    uint32_t distinct   # m
    uint32_t novelty    # U, the sum of the tallies' novelty
    uint32_t fanout
    uint32_t wait       # a frontier node seeks a swap only once `total` has reached this
    uint8_t kind
    uint8_t lag         # in a tree that `chooses_lags`, the variable that its children differ in
    Wide beta           # equation 5
    double stop_weight  # of its own estimate, in the switching output


cdef struct Tally:
    Link link           # its key is the symbol
    uint32_t count
    uint32_t novelty    # the times that the symbol was new here or to the child on the path
    uint32_t above      # the same symbol's tally in the parent
    uint32_t successor  # a hint: the node for this context followed by the symbol


cdef struct Victim:
    uint32_t node
    Wide factor         # alpha_prune at the root


cdef class SuffixTree(Core):
    # `nodes` is the size of the model, which leaves out the fringe, and `depth` its limit.
    cdef Pool contexts
    cdef Pool tallies
    cdef readonly int fringe_depth  # H. At 0 the tree is that of CTW, and grows to `depth` at once.
    cdef uint32_t max_nodes         # L, or 0 for no bound
    cdef bint chooses_lags          # as D2-SkipCTW does. Otherwise a node's lag is its depth
    cdef double gamma
    cdef int64_t scan_credit

    cdef uint32_t add_context(self, uint32_t parent, uint32_t symbol, int kind) noexcept nogil
    cdef uint32_t add_tally(self, uint32_t node, uint32_t symbol, uint32_t above) noexcept nogil
    cdef void consider_expanding(self, uint32_t frontier) noexcept nogil

    cdef Wide propagate(self, uint32_t node, Wide factor, bint keep) noexcept nogil
    cdef Wide relabel(self, uint32_t index, int model_levels, int levels) noexcept nogil
    cdef void cut_below(self, uint32_t index) noexcept nogil
    cdef bint make_room(self, uint32_t frontier, uint32_t needed, Wide gain) noexcept nogil
    cdef uint32_t scan(self, uint32_t index, const uint32_t* path, Wide rho, Wide rest,
                       uint32_t needed, Victim* best) noexcept nogil
    cdef int write_node(self, Writer writer, uint32_t index) except -1
    cdef int read_node(self, Reader reader, uint32_t index, int depth, int below) except -1
    cdef bint may_have_children(self, int depth, int below) noexcept
    cdef uint32_t counted_above(self, uint32_t index, int below) noexcept


cdef inline Context* context_at(SuffixTree tree, uint32_t index) noexcept nogil:
    return <Context*>tree.contexts.entries + index


cdef inline Tally* tally_at(SuffixTree tree, uint32_t index) noexcept nogil:
    return <Tally*>tree.tallies.entries + index
