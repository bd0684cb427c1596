# The state that an engine sets up and the kernel runs on.
#
# A lane is one source of predictions: matches, patterns, then any curves. A pattern's context
# selects a table line, which has a slot for each of the 15 decisions in four levels of the byte
# code. Logits are in bits, not nats.

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from skipcts.coding._range_coder cimport Coder
from skipcts.contexts._cells cimport Cells
from skipcts.contexts._match cimport Match
from skipcts.contexts._numbers cimport MAX_CURVES, Numbers
from skipcts.contexts._patterns cimport Pattern
from skipcts.contexts._variables cimport Variables
from skipcts.engines.mixing._tree_state cimport Tree, TreeStep
from skipcts.format._bytecode cimport Decision
from skipcts.native._journal cimport Journal
from skipcts.native._table cimport Table


cdef enum:
    MAX_LANES = 128
    MAX_SETS = 8
    MAX_INPUTS = 3    # from each lane
    MAX_MATCHES = 3
    SET_HEAD = 8      # floats before a weight vector; the first counts its uses
    SELECTOR_VALUES = 256
    MAP_STATES = 1024  # for each lane
    LINE_LEVELS = 4   # decisions that one line can serve
    MAX_LOGIT = 22
    LOGIT_STEPS = 64  # in each bit
    MAX_FINALS = 2
    FINAL_BANDS = 48  # of half a bit each
    STRENGTHS = 64    # of a match


cdef enum:
    # What selects a vector in each set of weights. The first set has only one.
    BY_HISTORIES = 1  # which of the first eight lanes have one
    BY_DECISION
    BY_MATCH
    # For numbers and for the cells of a table, `start_byte` puts their like in place of the rest.
    BY_LAST_BYTE
    BY_SKELETON
    BY_EARLIER_BYTE
    BY_LINE_START


cdef struct Tuning:
    # skipmix_tuning.py says what each means.
    int slot_limit
    int map_limit
    float slot_delay
    float map_delay
    float inheritance
    float confidence[8]
    float margin_scale
    float rate[MAX_SETS]
    float boost[MAX_SETS]
    float patience[MAX_SETS]
    float negligible_error
    float settled_error
    float common_share
    float switching_rate
    float final_rate[MAX_FINALS]


cdef struct Learnt:
    # What is learnt for one kind of data, apart from the table.
    uint32_t* maps         # from each lane's slot states to probabilities
    float* sets[MAX_SETS]  # weight vectors; the mixer adds up one from each set
    float* shares          # switching: each lane's share, then the output's weight
    float* finals[MAX_FINALS]
    uint32_t* match_slots  # by match, strength, whether it is a byte's first bit, and bit


cdef struct Kind:
    # One kind of data: its code and its patterns, and what has been learnt of it.
    int number
    const Decision* decisions
    const uint8_t* ranks
    Pattern* patterns
    int pattern_count
    uint32_t wanted  # a bit for each variable that it uses
    uint32_t stride
    uint32_t far
    Tuning tuning
    Learnt learnt
    Numbers* numbers  # each of these is NULL unless the kind has it
    Cells* cells
    Tree* tree        # in place of `tuning` and `learnt`


cdef struct Shape:
    # It is passed by value, so that the common shapes compile to constants.
    int width         # the lanes of a group that can be in use: 4 or 8
    int lanes         # not counting curves
    int matches
    int groups        # of eight lanes
    int mixed_groups  # the first groups, which the mixer sees
    int inputs
    int sets
    bint switching
    bint observed
    bint numbers
    bint tree         # the fitted lattice, whose match has no lane
    int finals        # maps after the mixer


cdef struct Hint:
    # What a match says of the coming byte. Its strength is 0 once it has nothing to say.
    uint32_t expected  # as a rank of the byte code
    uint32_t strength


cdef struct Step:
    # One binary decision: what its prediction leaves for its update.
    int32_t slot
    int32_t bit
    uint32_t* match_lines[MAX_MATCHES]
    float logit
    float probability
    float switched_logit
    float* shares
    float* weights[MAX_SETS]
    float* finals[MAX_FINALS]
    TreeStep tree
    uint32_t slots[MAX_LANES]
    uint32_t states[MAX_LANES]
    uint32_t entries[MAX_LANES]
    float features[MAX_LANES * MAX_INPUTS]  # by group, then input, then lane


cdef struct State:
    Shape shape
    int set_size            # floats from one weight vector to the next
    bint mixing             # without the mixer, switching alone predicts
    Kind kind               # the current one
    Table table
    Journal* journal        # NULL unless changes to the table are to be undone
    const uint32_t* widths  # the coder's width for a 0, at each step from -MAX_LOGIT up
    uint8_t* data
    Py_ssize_t position
    Py_ssize_t followed     # the position that the variables stand at
    Variables variables
    Match matches[MAX_MATCHES]
    Hint hints[MAX_MATCHES]
    uint32_t selectors[MAX_SETS]
    uint64_t upcoming[MAX_LANES]  # each pattern's hash, for the next byte
    uint64_t contexts[MAX_LANES]  # and for the byte being coded
    uint64_t keys[MAX_LANES]      # of the lines that come next
    uint32_t* lines[MAX_LANES]    # unused lanes point at `idle_line`
    uint32_t idle_line[16]
    uint32_t curve_lines[<int>MAX_CURVES][16]
    # The decisions of a line are all predicted before any is learnt. So no prediction waits for
    # an update, and the updates run while the next lines come from memory.
    Step steps[LINE_LEVELS]
    # If the shape is `observed`, this is told of each decision before it is learnt.
    void (*observe)(void* observer, const Step* step) noexcept nogil
    void* observer


cdef struct Kernel:
    # The loops that run in vector lanes. kernel.pxi is compiled once for each kind of CPU.
    # The first codes bytes of the current kind until `stop`, or until the coder is exhausted.
    void (*code_bytes)(State* state, Coder* coder, Py_ssize_t stop) noexcept nogil
    void (*add_outer_product)(float* matrix, const float* y, int size, float weight) noexcept nogil
