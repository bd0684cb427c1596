/* The state that the byte-level lattice engine shares with its kernels. */
#ifndef SCT_LATTICE_H
#define SCT_LATTICE_H

#include "table.h"

/* One skip pattern. Nodes are stored parents first, and a node's children are neighbours: the
 * split, then the skips by length. */
typedef struct {
    int32_t parent;
    int32_t variable;    /* the context variable that this node adds to its parent's */
    int32_t first_child;
    int32_t choices;     /* r(c): the split and the skips; 0 at full depth */
    float prior;         /* beta / alpha of the parent's choice of this node, before any data */
} sct_node;

/* A step codes up to three binary decisions of a byte. They are the nodes of a small heap: lane
 * 1 is the first decision, lanes 2 and 3 the second, and lanes 4 to 7 the third. All seven are
 * predicted at once. Lane 0 is idle, which leaves room for a line's check value. */
enum { SCT_LANES = 8, SCT_COUNT_ONE = 1024 };

/* What one node of the lattice works with in one step. */
typedef struct {
    float stop[SCT_LANES];      /* b: its estimator's probability of a 1 */
    float inherited[SCT_LANES]; /* what its children's estimators start from */
    float mixture[SCT_LANES];   /* z: its mixture's probability of a 1 */
    float weight[SCT_LANES];    /* beta / alpha of its parent's choice of it */
    /* Fields of table lines, eight words each. */
    uint32_t *counts;           /* its zeros (low half) and ones, in units of 1 / SCT_COUNT_ONE */
    uint32_t *ratio;            /* `weight` as a float, or 0 for the prior */
    uint32_t *exponent;         /* weighting only: `ratio` is to be multiplied by 2^exponent */
    /* How many observations the parent's estimate is worth, in `stop` and in `inherited`. The
     * second of each pair is for a node that has seen only zeros or only ones. */
    float stop_strength[2], inherit_strength[2];
} sct_visit;

typedef struct {
    int32_t size;
    const sct_node *nodes;
    sct_visit *visits;
    int switching;
    /* The lines of the next step. The update asks memory for them while it computes. */
    const sct_table *table;
    const uint64_t *next_keys;
    int32_t next_count;         /* at least `size` */
    float inherit_floor;        /* `inherited` keeps this far from 0 and 1 */
    uint32_t keep_seen;         /* the discount of the count of the bit seen, in 65536ths */
    uint32_t keep_other;        /* and of the other bit's */
} sct_lattice;

#endif
