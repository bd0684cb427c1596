#include "kernels.h"

#ifdef SCT_X86_64
#include <immintrin.h>

/* Only this file may use AVX2, so the target is set here and not by a compiler flag. */
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2")
#endif

#include "lanes_avx2.h"

#include "lattice_kernel.h"
#include "mixing_lines.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif

const sct_kernels sct_avx2_kernels = SCT_KERNELS("avx2");
#endif
