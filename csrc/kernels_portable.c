#include "kernels.h"
#include "lanes_portable.h"

#include "lattice_kernel.h"
#include "mixing_lines.h"

const sct_kernels sct_portable_kernels = SCT_KERNELS("portable");
