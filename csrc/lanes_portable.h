/* Eight lanes in plain C. This is the definition that every other lanes_*.h must match bit for
 * bit. Compilers turn the loops into SSE2 or NEON. */
#include "compiler.h"

typedef struct { float lane[8]; } floats;
typedef struct { uint32_t lane[8]; } ints;

#define EACH_LANE(type, expression)                              \
    {                                                            \
        type result;                                             \
        for (int k = 0; k < 8; k++) result.lane[k] = expression; \
        return result;                                           \
    }
#define COPY(type, address)                      \
    {                                            \
        type result;                             \
        memcpy(&result, address, sizeof result); \
        return result;                           \
    }
#define A a.lane[k]
#define B b.lane[k]

SCT_INLINE floats f_all(float value) EACH_LANE(floats, value)
SCT_INLINE floats f_load(const float *address) COPY(floats, address)
SCT_INLINE void f_store(float *address, floats a) { memcpy(address, &a, sizeof a); }
SCT_INLINE floats f_add(floats a, floats b) EACH_LANE(floats, A + B)
SCT_INLINE floats f_sub(floats a, floats b) EACH_LANE(floats, A - B)
SCT_INLINE floats f_mul(floats a, floats b) EACH_LANE(floats, A * B)
SCT_INLINE floats f_div(floats a, floats b) EACH_LANE(floats, A / B)
SCT_INLINE floats f_min(floats a, floats b) EACH_LANE(floats, A < B ? A : B)
SCT_INLINE floats f_max(floats a, floats b) EACH_LANE(floats, A > B ? A : B)
SCT_INLINE floats f_from_ints(ints a) EACH_LANE(floats, (float)(int32_t)A)
SCT_INLINE floats f_from_bits(ints a) COPY(floats, &a)
SCT_INLINE floats f_lookup(const float *table, ints a) EACH_LANE(floats, table[A & 7])
SCT_INLINE floats f_permute(floats a, ints b) EACH_LANE(floats, a.lane[B & 7])

SCT_INLINE ints i_all(uint32_t value) EACH_LANE(ints, value)
SCT_INLINE ints i_load(const void *address) COPY(ints, address)
SCT_INLINE void i_store(void *address, ints a) { memcpy(address, &a, sizeof a); }
SCT_INLINE ints i_add(ints a, ints b) EACH_LANE(ints, A + B)
SCT_INLINE ints i_sub(ints a, ints b) EACH_LANE(ints, A - B)
SCT_INLINE ints i_and(ints a, ints b) EACH_LANE(ints, A & B)
SCT_INLINE ints i_or(ints a, ints b) EACH_LANE(ints, A | B)
SCT_INLINE ints i_min(ints a, ints b) EACH_LANE(ints, (int32_t)A < (int32_t)B ? A : B)
SCT_INLINE ints i_max(ints a, ints b) EACH_LANE(ints, (int32_t)A > (int32_t)B ? A : B)
SCT_INLINE ints i_equal(ints a, ints b) EACH_LANE(ints, A == B ? ~0u : 0)
SCT_INLINE ints i_greater(ints a, ints b) EACH_LANE(ints, (int32_t)A > (int32_t)B ? ~0u : 0)
SCT_INLINE ints i_left(ints a, int bits) EACH_LANE(ints, A << bits)
SCT_INLINE ints i_right(ints a, int bits) EACH_LANE(ints, A >> bits)
SCT_INLINE ints i_right_signed(ints a, int bits) EACH_LANE(ints, (uint32_t)((int32_t)A >> bits))
SCT_INLINE ints i_truncate(floats a) EACH_LANE(ints, (uint32_t)(int32_t)A)
SCT_INLINE ints i_from_bits(floats a) COPY(ints, &a)

/* These fill the first `count` lanes, 4 or 8, and clear the rest. */
SCT_INLINE ints i_collect(uint32_t *const *rows, int column, int count)
    EACH_LANE(ints, k < count ? rows[k][column] : 0)
SCT_INLINE ints i_gather(const void *words, const uint32_t *index, int count)
    EACH_LANE(ints, k < count ? word_at(words, index[k]) : 0)

/* Lane k of parts[j] is base[index[k] + j], for j from 0 to 3. A store may spoil `parts`. */
SCT_INLINE void f_load_quads(const float *base, const uint32_t *index, floats *parts) {
    for (int k = 0; k < 8; k++)
        for (int j = 0; j < 4; j++) parts[j].lane[k] = base[index[k] + j];
}

SCT_INLINE void f_store_quads(float *base, const uint32_t *index, floats *parts) {
    for (int k = 0; k < 8; k++)
        for (int j = 0; j < 4; j++) base[index[k] + j] = parts[j].lane[k];
}

/* Multiplies each 16-bit half of `a` by the same half of `b` / 65536. */
SCT_INLINE ints i_scale_halves(ints a, ints b)
    EACH_LANE(ints, ((A >> 16) * (B >> 16) & 0xFFFF0000u) | (A & 0xFFFF) * (B & 0xFFFF) >> 16)

/* Each lane of `mask` is all ones, for `a`, or all zeros, for `b`. */
SCT_INLINE ints i_select(ints mask, ints a, ints b)
    EACH_LANE(ints, (A & mask.lane[k]) | (B & ~mask.lane[k]))

SCT_INLINE floats f_select(ints mask, floats a, floats b) {
    return f_from_bits(i_select(mask, i_from_bits(a), i_from_bits(b)));
}

/* Rounding makes the order of this sum part of the format. */
SCT_INLINE float f_sum(floats a) {
    const float *x = a.lane;
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

/* The same, when the upper four lanes are zeros. */
SCT_INLINE float f_sum_of_four(floats a) {
    return (a.lane[0] + a.lane[2]) + (a.lane[1] + a.lane[3]);
}

/* Bit k of the result is the top bit of lane k. */
SCT_INLINE int i_signs(ints a) {
    int signs = 0;
    for (int k = 0; k < 8; k++) signs |= (int)(A >> 31) << k;
    return signs;
}

#undef A
#undef B
