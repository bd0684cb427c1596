/* The state that skipmix shares with its kernels. Each lane is one source of predictions: a skip
 * pattern or a match. Logits are in bits, not nats. */
#ifndef SCT_MIXING_H
#define SCT_MIXING_H

#include "range_coder.h"
#include "table.h"

enum {
    SCT_MAX_LANES = 128,
    SCT_MAX_SETS = 8,
    SCT_INPUTS = 3,        /* at most, from each lane */
    SCT_MAP_STATES = 1024, /* for each lane */
    SCT_SET_HEAD = 8,      /* floats before a weight vector; the first counts its uses */
    SCT_LINE_LEVELS = 4,   /* decisions that one line can serve */
    SCT_MAX_LOGIT = 22,
    SCT_LOGIT_STEPS = 64,  /* in each bit */
    SCT_MAX_MATCHES = 3,
    SCT_STRENGTHS = 64,
    SCT_LEAF = 256         /* a branch at or above this is the byte `branch - SCT_LEAF` */
};

/* A node of a byte code. */
typedef struct {
    uint8_t threshold;     /* the bit is 1 for bytes from here up */
    uint16_t branch[2];    /* the next decision or the leaf, for each bit */
} sct_decision;

/* What a match says of the coming byte. Its strength is 0 once it has nothing to say. */
typedef struct {
    uint32_t expected, strength;
} sct_hint;

typedef struct {
    int slot_limit, map_limit;   /* the counts at which the two estimates stop slowing down */
    float slot_delay, map_delay; /* an estimate moves by 1 / (count + delay) of its error */
    float inheritance;           /* how much of the mixture's opinion a new slot starts with */
    float confidence[8];         /* by count: what a slot's own logit is multiplied by */
    float margin_scale;          /* of the third input, p - 1/2 */
    /* A weight vector that has been used n times learns at rate + boost / (n + patience). */
    float rate[SCT_MAX_SETS], boost[SCT_MAX_SETS], patience[SCT_MAX_SETS];
    float negligible_error;      /* below which the weights are not updated */
    float settled_error;         /* below which nothing is */
    float common_share;          /* of the mean input, taken out of the gradient */
    float switching_rate;
} sct_tuning;

/* What is learnt for one kind of data, apart from the table. */
typedef struct {
    uint32_t *maps;             /* a slot's state to a 22-bit probability above a 10-bit count */
    float *sets[SCT_MAX_SETS];  /* weight vectors; the mixer adds up one from each set */
    float *shares;              /* switching: each lane's share, then the output's weight */
    uint32_t *match_slots;      /* by match, strength, whether it is a byte's first bit, and bit */
} sct_learnt;

/* One binary decision: what its prediction leaves for its update. */
typedef struct {
    int32_t slot, bit;
    uint32_t *match_lines[SCT_MAX_MATCHES];
    float logit, probability;
    float switched, switched_logit, *shares;
    float *weights[SCT_MAX_SETS];
    uint32_t slots[SCT_MAX_LANES], states[SCT_MAX_LANES], entries[SCT_MAX_LANES];
    float features[SCT_MAX_LANES * SCT_INPUTS]; /* by group, then input, then lane */
} sct_step;

typedef struct {
    /* The shape. The first lanes are the matches. Lanes come in groups of eight, and the mixer
     * sees the first `mixed_groups`. */
    int32_t lanes, matches, groups, mixed_groups, inputs, set_count, set_size;
    int32_t switching, mixing;
    sct_tuning tuning;
    sct_learnt learnt;
    sct_table table;
    const uint32_t *widths; /* the coder's width for a 0, at each step from -SCT_MAX_LOGIT up */
    const sct_decision *decisions;
    /* What the model sets for each byte or line. The kernel itself selects in sets 0 to 3. */
    sct_hint hints[SCT_MAX_MATCHES];
    uint64_t keys[SCT_MAX_LANES];
    uint32_t selectors[SCT_MAX_SETS];
    /* Each lane's slots. A slot is a signed 16-bit probability, less one half, above an 8-bit count
     * and the last eight bits seen. Unused lanes point at `idle_line`. */
    uint32_t *lines[SCT_MAX_LANES];
    uint32_t idle_line[16];
    /* The decisions of a line are all predicted before any is learnt. So no prediction waits for
     * an update, and the updates run while the next lines come from memory. */
    sct_step steps[SCT_LINE_LEVELS];
    int32_t step_count;
} sct_mixer;

typedef struct {
    /* Codes the decisions of `byte` that one line serves, from decision `at`; returns the next. */
    int (*code_line)(sct_mixer *mixer, sct_coder *coder, int at, int byte);
    void (*learn_line)(sct_mixer *mixer);
} sct_mixer_kernels;

#endif
