# Declarations of csrc/. The headers there explain each name.

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef extern from "compiler.h" nogil:
    void prefetch "sct_prefetch" (const void* address)
    uint64_t load64 "sct_load64" (const uint8_t* bytes)
    int leading_zeros "sct_leading_zeros" (uint64_t value)


cdef extern from "pages.h" nogil:
    ctypedef struct Pages "sct_pages":
        void* data

    Pages pages_allocate "sct_pages_allocate" (size_t bytes, bint dense)
    void pages_free "sct_pages_free" (Pages pages)


cdef extern from "table.h" nogil:
    ctypedef struct Line "sct_line":
        uint32_t words[16]

    ctypedef struct Table "sct_table":
        Line* lines
        uint32_t buckets

    uint64_t extend_hash "sct_hash" (uint64_t hash, uint64_t value)
    uint32_t bucket_of "sct_bucket" (uint64_t hash, uint32_t count)
    void table_prefetch "sct_table_prefetch" (const Table* table, uint64_t hash)
    Line* table_claim "sct_table_claim" (const Table* table, uint64_t hash)


cdef extern from "range_coder.h" nogil:
    enum:
        ENCODE "SCT_ENCODE"
        DECODE "SCT_DECODE"
        FOREIGN "SCT_FOREIGN"
        CERTAIN "SCT_CERTAIN"

    ctypedef struct Coder "sct_coder":
        int mode
        bint decoding
        bint exhausted
        uint64_t range
        uint32_t* words
        size_t position
        size_t capacity
        void* owner
        int (*foreign_bit)(void* owner, uint32_t zero_width, int bit) noexcept nogil
        uint32_t (*foreign_uniform)(void* owner, uint32_t value, int bits) noexcept nogil

    int code_bit "sct_code_bit" (Coder* coder, uint32_t zero_width, int bit)
    uint32_t code_uniform "sct_code_uniform" (Coder* coder, uint32_t value, int bits)
    uint32_t zero_width "sct_zero_width" (double one)
    void start_decoding "sct_start_decoding" (Coder* coder)
    void finish_encoding "sct_finish_encoding" (Coder* coder)


cdef extern from "lattice.h" nogil:
    enum:
        LANES "SCT_LANES"
        COUNT_ONE "SCT_COUNT_ONE"

    ctypedef struct Node "sct_node":
        int32_t parent
        int32_t variable
        int32_t first_child
        int32_t choices
        float prior

    ctypedef struct Visit "sct_visit":
        float stop[8]
        float mixture[8]
        float weight[8]
        uint32_t* counts
        uint32_t* ratio
        uint32_t* exponent
        float stop_strength[2]
        float inherit_strength[2]

    ctypedef struct LatticeState "sct_lattice":
        int32_t size
        const Node* nodes
        Visit* visits
        bint switching
        const Table* table
        const uint64_t* next_keys
        int32_t next_count
        float inherit_floor
        uint32_t keep_seen
        uint32_t keep_other


cdef extern from "mixing.h" nogil:
    enum:
        MAX_LANES "SCT_MAX_LANES"
        MAX_SETS "SCT_MAX_SETS"
        MAP_STATES "SCT_MAP_STATES"
        SET_HEAD "SCT_SET_HEAD"
        MAX_MATCHES "SCT_MAX_MATCHES"
        STRENGTHS "SCT_STRENGTHS"
        MAX_LOGIT "SCT_MAX_LOGIT"
        LOGIT_STEPS "SCT_LOGIT_STEPS"
        LEAF "SCT_LEAF"

    ctypedef struct Decision "sct_decision":
        uint8_t threshold
        uint16_t branch[2]

    ctypedef struct Hint "sct_hint":
        uint32_t expected
        uint32_t strength

    ctypedef struct Tuning "sct_tuning":
        int slot_limit
        int map_limit
        float slot_delay
        float map_delay
        float inheritance
        float confidence[8]
        float margin_scale
        float rate[8]
        float boost[8]
        float patience[8]
        float negligible_error
        float settled_error
        float common_share
        float switching_rate

    ctypedef struct Learnt "sct_learnt":
        uint32_t* maps
        float* sets[8]
        float* shares
        uint32_t* match_slots

    ctypedef struct Step "sct_step":
        int32_t bit
        float logit
        float probability
        float* weights[8]
        float features[384]

    ctypedef struct Mixer "sct_mixer":
        int32_t lanes
        int32_t matches
        int32_t groups
        int32_t mixed_groups
        int32_t inputs
        int32_t set_count
        int32_t set_size
        bint switching
        bint mixing
        Tuning tuning
        Learnt learnt
        Table table
        const uint32_t* widths
        const Decision* decisions
        Hint hints[3]
        uint64_t keys[128]
        uint32_t* lines[128]
        uint32_t idle_line[16]
        uint32_t selectors[8]
        Step steps[4]
        int32_t step_count

    ctypedef struct MixerKernels "sct_mixer_kernels":
        int (*code_line)(Mixer* mixer, Coder* coder, int at, int byte) noexcept nogil
        void (*learn_line)(Mixer* mixer) noexcept nogil


cdef extern from "kernels.h" nogil:
    ctypedef struct Kernels "sct_kernels":
        const char* name
        void (*lattice_predict)(const LatticeState* lattice) noexcept nogil
        void (*lattice_update)(const LatticeState* lattice, unsigned visited, unsigned ones,
                               float rate) noexcept nogil
        MixerKernels (*mixer_kernels)(const Mixer* mixer) noexcept nogil
        void (*add_outer_product)(float* matrix, const float* y, int size,
                                  float weight) noexcept nogil

    const Kernels portable_kernels "sct_portable_kernels"
    const Kernels* best_kernels "sct_best_kernels" ()
