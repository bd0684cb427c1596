/* The vector kernels. Each is written once, in a *_kernel.h, and compiled once for each
 * lanes_*.h. All versions give the same bits. */
#ifndef SCT_KERNELS_H
#define SCT_KERNELS_H

#include "lattice.h"

typedef struct {
    const char *name;
    void (*lattice_predict)(const sct_lattice *lattice);
    void (*lattice_update)(const sct_lattice *lattice, unsigned visited, unsigned ones, float rate);
} sct_kernels;

#define SCT_KERNELS(name) {name, lattice_predict, lattice_update}

extern const sct_kernels sct_portable_kernels;

/* The fastest kernels that this CPU can run. */
const sct_kernels *sct_best_kernels(void);

#endif
