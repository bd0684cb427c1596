/* What the kernels share, written in the operations of any lanes_*.h. */
#ifndef SCT_LANES_COMMON_H
#define SCT_LANES_COMMON_H

enum { FLOAT_ONE = 0x3F800000, FLOAT_MANTISSA = 0x007FFFFF, FLOAT_BIAS = 127 };

SCT_INLINE ints i_clamp(ints a, int low, int high) {
    return i_min(i_max(a, i_all(low)), i_all(high));
}

#endif
