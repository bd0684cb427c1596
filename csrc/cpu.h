/* Which kernels this CPU can run. */
#ifndef SCT_CPU_H
#define SCT_CPU_H

#include "compiler.h"

#if !defined(SCT_X86_64)
SCT_INLINE int sct_has_avx2(void) { return 0; }
#elif defined(_MSC_VER)
#include <intrin.h>
SCT_INLINE int sct_has_avx2(void) {
    int features[4], extended[4];
    __cpuid(features, 1);
    __cpuidex(extended, 7, 0);
    int os_saves_registers = (features[2] >> 27 & 1) && (_xgetbv(0) & 6) == 6;
    return os_saves_registers && (extended[1] >> 5 & 1) && (extended[1] >> 8 & 1);
}
#else
/* The AVX2 kernel also uses the shifts of BMI2, which came with it. */
SCT_INLINE int sct_has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}
#endif

#endif
