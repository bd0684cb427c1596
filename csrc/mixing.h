/* The state that skipmix shares with its kernels. Each lane is one source of predictions: a skip
 * pattern or a match. Logits are in bits, not nats. */
#ifndef SCT_MIXING_H
#define SCT_MIXING_H

#include "table.h"

enum {
    SCT_MAX_LANES = 128,
    SCT_MAX_SETS = 8,
    SCT_INPUTS = 3,        /* at most, from each lane */
    SCT_MAP_STATES = 1024, /* for each lane */
    SCT_SET_HEAD = 8       /* floats before a weight vector; the first counts its uses */
};

typedef struct {
    float slot_limit, map_limit; /* the counts at which the two estimates stop slowing down */
    float slot_delay, map_delay; /* an estimate moves by 1 / (count + delay) of its error */
    float inheritance;           /* how much of the mixture's opinion a new slot starts with */
    float confidence[8];         /* by count: what a slot's own logit is multiplied by */
    float margin_scale;          /* of the third input, p - 1/2 */
    /* A weight vector that has been used n times learns at rate + boost / (n + patience). */
    float rate[SCT_MAX_SETS], boost[SCT_MAX_SETS], patience[SCT_MAX_SETS];
    float negligible_error;
    float switching_rate;
    float t[8];
} sct_tuning;

/* What is learnt for one kind of data, apart from the table. */
typedef struct {
    uint32_t *maps;             /* a slot's state to a 22-bit probability above a 10-bit count */
    float *sets[SCT_MAX_SETS];  /* weight vectors; the mixer adds up one from each set */
    float *shares;              /* switching: each lane's share, then the output's weight */
} sct_learnt;

typedef struct {
    /* The shape. Lanes come in groups of eight; the mixer sees the first `mixed_groups`. */
    int32_t lanes, groups, mixed_groups, inputs, set_count, set_size;
    int32_t switching, mixing;
    sct_tuning tuning;
    sct_learnt learnt;
    /* For each decision: where each lane's slots are, and which vector of each set applies. The
     * kernel sets selectors 0 and 1. A slot is a signed 16-bit probability, less one half, above
     * an 8-bit count and the last eight bits seen. */
    uint32_t *lines[SCT_MAX_LANES];
    uint32_t selectors[SCT_MAX_SETS];
    /* What a prediction leaves for the update. */
    uint32_t slots[SCT_MAX_LANES], states[SCT_MAX_LANES], entries[SCT_MAX_LANES];
    float features[SCT_MAX_LANES * SCT_INPUTS]; /* by group, then input, then lane */
    float *weights[SCT_MAX_SETS];
    float *shares;
    float switched, switched_logit, logit, probability;
} sct_mixer;

#endif
