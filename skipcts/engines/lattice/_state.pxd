# The state that the byte lattice shares with its kernel.
#
# A step codes up to three binary decisions of a byte. They are the nodes of a small heap: lane 1
# is the first decision, lanes 2 and 3 the second, and lanes 4 to 7 the third. All seven are
# predicted at once. Lane 0 is idle, which leaves room for a line's check value.

from libc.stdint cimport int32_t, uint32_t, uint64_t

from skipcts.models.lattice._shape cimport Node
from skipcts.native._table cimport Table


cdef enum:
    LANES = 8
    COUNT_ONE = 1024  # one observation, in the units of a count


cdef struct Visit:
    # What one node of the lattice works with in one step.
    float stop[LANES]       # b: its estimator's probability of a 1
    float inherited[LANES]  # what its children's estimators start from
    float mixture[LANES]    # z: its mixture's probability of a 1
    float weight[LANES]     # beta / alpha of its parent's choice of it
    # Fields of table lines, eight words each.
    uint32_t* counts        # | ones, 16 bits | zeros, 16 bits |
    uint32_t* ratio         # `weight` as a float, or 0 for the prior
    uint32_t* exponent      # weighting only: `ratio` is to be multiplied by 2^exponent
    # How many observations the parent's estimate is worth, in `stop` and in `inherited`. The
    # second of each pair is for a node that has seen only zeros or only ones.
    float stop_strength[2]
    float inherit_strength[2]


cdef struct Lattice:
    int32_t size
    const Node* nodes
    Visit* visits
    bint switching
    # The lines of the next step. The update asks memory for them while it computes.
    const Table* table
    const uint64_t* next_keys
    int32_t next_count   # at least `size`
    float inherit_floor  # `inherited` keeps this far from 0 and 1
    uint32_t keep_seen   # the discount of the count of the bit seen, in 65536ths
    uint32_t keep_other  # and of the other bit's


cdef struct Kernel:
    # The loops that run in vector lanes. kernel.pxi is compiled once for each kind of CPU.
    void (*predict_lattice)(const Lattice* lattice) noexcept nogil
    void (*update_lattice)(const Lattice* lattice, unsigned visited, unsigned ones,
                           float rate) noexcept nogil
