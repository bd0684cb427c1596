# The state that the page engine sets up and its kernel runs on.
#
# A page has 16 leaves under a balanced tree of 15 decisions, and a vector has a lane for each:
#
#     lane    0      1 to 7                  8         9 to 15
#             root   the left half, a heap   header    the right half
#
# A table line is one such vector, for one context on one page. All arithmetic is on whole numbers.
#
#              15          4 3     0                 15      8 7         4 3     0
#     a slot: |    logit    | count |     a header: |  check  | last leaf | state |

from libc.stdint cimport int16_t, uint8_t, uint16_t, uint32_t, uint64_t

from skipcts.coding._range_coder cimport Coder
from skipcts.contexts._cells cimport Cells
from skipcts.contexts._numbers cimport Numbers
from skipcts.contexts._variables cimport Variables
from skipcts.engines._recursion cimport NODES, Branches


cdef enum:
    LANES = 16
    NO_LEAF = 16
    HEADER_LANE = 8
    LINE_WORDS = 8  # of 32 bits
    MAX_CONTEXTS = 8
    MAX_WORDS = 2 * 3 * MAX_CONTEXTS  # halves of variables
    MAX_PARTS = 4
    MAX_PAGES = 32
    PAGE = 256  # a leaf at or above this leads to the page `leaf - PAGE`, and below it is a byte
    LINE_STATES = 16
    ONE = 32767  # the largest logit, probability or rate
    UNIT_WEIGHT = 8192
    STRENGTHS = 64  # of a match; 0 is none
    LONGEST_MATCH = 127  # that its strength tells from longer ones
    MAX_MISSES = 8  # in quick succession, after which a match has no strength
    GATE_BITS = 16
    GRADES = 16  # of a gate's run
    REFUTED = GRADES  # the grade of a match that is known to be wrong
    AGREEMENTS = 3  # no match; one; and one that the last context agrees with
    LOOKAHEAD = 16  # steps, by which a trial asks for its lines early
    WEIGHT_BITS = 14
    RATES = 9  # the fields of `Rates`
    BYTE_ROWS = 2 * 256  # by a byte, and by whether the page is the first
    NO_BYTE = 256  # is added to what a match expects when it has no strength


cdef enum:
    # A curve's width in cells is graded by its double's exponent and the two bits after that.
    SPREADS_IN_OCTAVE = 4
    NARROWEST_SPREAD = (1023 - 3) * SPREADS_IN_OCTAVE  # an eighth of a cell
    SPREADS = 18  # up to three cells
    PLACES = 16  # of a curve's middle within its cell
    FAR_BITS = 64  # of a distance beyond the window


cdef struct Vector:
    int16_t lanes[LANES]


cdef struct Page:
    # Each of these is added to the logits as it is.
    Vector bias
    Vector by_last_byte[MAX_PARTS][256]
    Vector by_expected[3 * NO_BYTE]  # the last third is for a byte that the gate has ruled out
    uint16_t targets[LANES]  # where each leaf leads
    uint8_t leaves[2 * NO_BYTE]  # the leaf towards each byte, or NO_LEAF


cdef struct Rates:
    # Each is a share of the error, out of ONE.
    Vector by_state
    Vector by_found
    Vector by_byte
    Vector last_leaf
    Vector match
    Vector bias
    Vector by_last_byte
    Vector by_expected
    Vector inheritance


cdef struct Tuning:
    # tuning.py says what each means.
    uint8_t slot_rates[16]
    int rates[RATES]  # in the order of `Rates`, before the boost, out of 2^22
    int boost     # in 256ths
    int patience
    int large_error
    int settled


cdef struct Reliance:
    # How a context is used, when its line is in some state.
    Vector weight
    Vector last_leaf  # is added to the logits along the path to the leaf that came last


cdef struct Learnt:
    # What is learnt for one kind of data, apart from the table.
    Rates rates
    Reliance by_state[MAX_CONTEXTS][LINE_STATES]
    Vector by_found[(MAX_CONTEXTS + 1) * AGREEMENTS * 2][MAX_CONTEXTS]
    Vector by_byte[BYTE_ROWS][MAX_CONTEXTS]
    # These two are added to the logits along the path to the match's byte.
    Vector match_by_gate[GRADES + 1][STRENGTHS]
    Vector match_by_found[(MAX_CONTEXTS + 1) * AGREEMENTS * 2]
    uint32_t odds[GRADES][STRENGTHS]
    uint8_t gates[1 << GATE_BITS]  # how long the match has been right, by the bytes about it
    uint32_t rounds


cdef struct Weights:
    # Of what a node of a tree predicts from. Its weights are the sum of three of these.
    Vector own          # its line
    Vector inheritance  # its parent's logits; 1 is added to this


cdef struct NodeReliance:
    # How a node predicts, when its line is in some state. `weights.own` does not learn.
    Weights weights
    Vector last_leaf
    Vector unused  # a power of two is quicker to index


cdef struct Tree:
    NodeReliance by_state[NODES][LINE_STATES]
    Weights by_byte[BYTE_ROWS][NODES]
    Weights by_earlier_byte[BYTE_ROWS][NODES]
    Branches branches
    uint32_t above[NODES]  # for each node, the place of its parent in `TreeStep.nodes`
    float switching_rate
    int ratio_limit


cdef struct Node:
    # What one node's estimator reads in a step, but for its parent's logits.
    const uint32_t* slots
    const Vector* last_path  # to the leaf that its line saw last
    NodeReliance* by_state
    Weights* by_byte
    Weights* by_earlier_byte


cdef struct Estimate:
    Vector logits
    Vector probabilities
    uint16_t starts[2 * LANES]  # of each leaf, and then where the last one ends


cdef struct TreeStep:
    # What a tree's prediction leaves for its update.
    Estimate nodes[1 + NODES]  # the first has the hints' logits, and is the root's parent
    float masses[NODES]
    uint32_t places[NODES]  # of the ratios


cdef struct Outcome:
    # What a step of a sample had, whatever the tree.
    uint16_t byte_row
    uint16_t earlier_row
    uint8_t leaf


cdef struct Record:
    # What a node did on a sample. Each array has an entry for each step, and LOOKAHEAD more.
    Vector* logits
    uint32_t* hashes  # of its context
    uint8_t* states   # of its line
    float* reach      # the product of the betas on the way down to it
    float* part       # its reach times its mixture's width for the leaf that came


cdef struct Trial:
    # A new child that is tried on the first steps of a sample.
    uint32_t steps
    const Outcome* outcomes
    const float* whole  # the root's part
    Record parent
    Record child    # it has its hashes. The rest is written only if `keep` is set
    bint keep
    float prior     # the parent's first weight for the child
    float* weights  # and its later ones, by the top WEIGHT_BITS of its context's hash


cdef struct Bell:
    # What is learnt of how samples lie about their curve. All but the biases are odds.
    Vector biases[SPREADS][LANES * PLACES]
    uint32_t within[SPREADS]
    uint32_t below
    uint32_t longer[FAR_BITS]


cdef struct Word:
    # Half of a variable, and what each context sees of it.
    uint32_t masks[MAX_CONTEXTS]
    uint32_t number
    uint32_t multiplier


cdef struct Kind:
    Vector large_error
    int number
    int contexts
    int word_count
    Word* words
    uint32_t seeds[MAX_CONTEXTS]
    Page* pages
    uint32_t wanted  # a bit for each variable that it uses
    uint32_t stride
    uint32_t far
    uint32_t sure    # the gate codes a byte if the odds that its match is wrong are below this
    uint64_t hashed[2]  # a mask of the bytes that the match hashes, among the last sixteen
    Tuning tuning
    Learnt* learnt
    Tree* tree  # each of these four is NULL unless the kind has it
    Numbers* numbers
    Bell* bell
    const Cells* cells  # as each part starts


cdef struct Lookup:
    # What the table holds for each context of a step, and where each leaf then starts.
    uint32_t lines[MAX_CONTEXTS]    # where in the table each context is written
    uint32_t sources[MAX_CONTEXTS]  # and read: there too, or from a blank line if it is new
    uint32_t ratios[MAX_CONTEXTS]   # in a tree, where the ratios of its children start
    uint32_t checks[MAX_CONTEXTS]
    uint32_t states[MAX_CONTEXTS]
    uint32_t last_leaves[MAX_CONTEXTS]
    Vector probabilities  # of a 1, less that of a 0
    uint16_t starts[2 * LANES]


cdef struct Step:
    # One page of one byte: the learnt vectors that predict it, and its outcome.
    uint32_t found  # how many contexts have a line
    Vector* by_found
    uint32_t byte_row     # by the last byte
    uint32_t earlier_row  # by the one before, for a tree
    Vector* bias  # a sample's step has none of the next four
    Vector* by_last_byte
    Vector* by_expected
    Vector* match_by_gate
    Vector* match_by_found
    uint32_t match_leaf
    uint32_t leaf
    uint32_t width  # of the leaf, out of 2^16


cdef struct Trust:
    # What follows from a match's length and its recent misses.
    const Trust* next[2]  # once it has been wrong, or right
    uint32_t strength
    uint32_t no_byte  # NO_BYTE if it has no strength, and else 0
    uint32_t bar      # a candidate that is this long replaces it


cdef struct Match:
    uint32_t place  # of the byte that it expects
    const Trust* trust
    uint32_t expected
    uint32_t* entry     # of the index, for the bytes before the last one
    uint32_t candidate  # what followed the bytes before the last two, or 0


cdef struct Gate:
    # How the match has fared in places like this one.
    uint8_t* run
    uint32_t* odds
    Vector* pull


cdef struct Part:
    # A stretch of the block that advances in lockstep with the others.
    uint32_t hashes[MAX_CONTEXTS]  # of the contexts of its next step
    uint32_t lines[MAX_CONTEXTS]
    uint32_t ratios[MAX_CONTEXTS]
    uint32_t number
    uint32_t position
    uint32_t end
    bint may_take_over
    uint32_t page
    Gate gate
    uint32_t hint  # its row of `by_expected`
    Match match
    Variables variables
    Cells cells


cdef struct Shape:
    # It is passed by value, so that the common shapes compile to constants.
    int contexts
    bint rich  # two ways in the table, three sets of weights, and the last leaves
    bint tree
    bint numbers
    bint watched  # the coder may be foreign, and there may be an observer


cdef struct State:
    Lookup lookup
    TreeStep tree
    Vector paths[LANES + 1]  # to each leaf: 1 or -1 in the lanes of its decisions, and else 0
    Vector turns[4]          # at each level: all ones in the lanes of the leaves that go right
    Vector leaf_numbers
    uint8_t after_same[LINE_STATES]  # a line's next state, if its last leaf comes again
    uint8_t after_other[LINE_STATES]
    uint8_t bit_counts[256]
    uint8_t grades[256]
    uint8_t runs[2][256]  # a gate's next, once the match has been wrong, or right
    Trust trusts[MAX_MISSES + 2][LONGEST_MATCH + 1]
    Shape shape
    Kind kind  # the current one
    Variables fresh  # as each part starts
    uint32_t* table
    # A hash goes to the number of its line by being scaled by these sixteenths, and then shifted.
    uint32_t sixteenths
    uint32_t line_shift
    uint32_t blank_line
    uint32_t* ratios
    uint32_t ratio_shift  # takes a hash to the place of its first ratio
    const uint8_t* source  # an encoder's bytes
    uint8_t* seen          # those coded so far, with zeros for the rest, as a decoder has them
    Part* parts[MAX_PARTS]
    int part_count
    bint goes_on           # the next stretch is more of the last one, in its one part
    uint32_t* index        # of places, by the hash of the bytes before them
    uint32_t index_shift
    uint32_t no_entry      # stands in for an entry of the match's index
    # If it is not NULL, this is told the chance of all that is coded, with its step if it has one.
    void (*observe)(void* observer, uint32_t position, double chance,
                    const Step* step) noexcept nogil
    void* observer


cdef struct Kernel:
    # kernel.pxi is compiled once for each kind of CPU. It stops early if the coder is exhausted.
    void (*code_stretch)(State* state, Coder* coder, uint32_t start, uint32_t end) noexcept nogil
    double (*try_node)(State* state, const Trial* trial) noexcept nogil
