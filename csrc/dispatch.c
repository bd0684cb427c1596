#include "kernels.h"

#ifdef SCT_X86_64
extern const sct_kernels sct_avx2_kernels;

#ifdef _MSC_VER
#include <intrin.h>
static int has_avx2(void) {
    int features[4], extended[4];
    __cpuid(features, 1);
    __cpuidex(extended, 7, 0);
    int os_saves_registers = (features[2] >> 27 & 1) && (_xgetbv(0) & 6) == 6;
    return os_saves_registers && (extended[1] >> 5 & 1);
}
#else
static int has_avx2(void) { return __builtin_cpu_supports("avx2"); }
#endif
#endif

const sct_kernels *sct_best_kernels(void) {
#ifdef SCT_X86_64
    if (has_avx2()) return &sct_avx2_kernels;
#endif
    return &sct_portable_kernels;
}
