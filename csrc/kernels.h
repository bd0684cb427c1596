/* The vector kernels. Each is written once, in a *_kernel.h, and compiled once for each
 * lanes_*.h. All versions give the same bits. */
#ifndef SCT_KERNELS_H
#define SCT_KERNELS_H

#include "lattice.h"
#include "mixing.h"

typedef struct {
    const char *name;
    void (*lattice_predict)(const sct_lattice *lattice);
    void (*lattice_update)(const sct_lattice *lattice, unsigned visited, unsigned ones, float rate);
    sct_mixer_kernels (*mixer_kernels)(const sct_mixer *mixer); /* for its shape */
    void (*add_outer_product)(float *matrix, const float *y, int size, float weight);
} sct_kernels;

#define SCT_KERNELS(name) {name, lattice_predict, lattice_update, mixer_kernels, add_outer_product}

extern const sct_kernels sct_portable_kernels;

/* The fastest kernels that this CPU can run. */
const sct_kernels *sct_best_kernels(void);

#endif
