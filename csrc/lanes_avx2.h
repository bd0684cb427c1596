/* Eight lanes in one AVX2 register. lanes_portable.h defines what each operation means. */
#include <immintrin.h>

#include "compiler.h"

typedef __m256 floats;
typedef __m256i ints;

#define f_all _mm256_set1_ps
#define f_load _mm256_loadu_ps
#define f_store _mm256_storeu_ps
#define f_add _mm256_add_ps
#define f_sub _mm256_sub_ps
#define f_mul _mm256_mul_ps
#define f_div _mm256_div_ps
#define f_min _mm256_min_ps
#define f_max _mm256_max_ps
#define f_from_ints _mm256_cvtepi32_ps
#define f_from_bits _mm256_castsi256_ps
#define f_select(mask, yes, no) _mm256_blendv_ps(no, yes, f_from_bits(mask))
#define f_lookup(table, index) _mm256_permutevar8x32_ps(f_load(table), index)
#define f_permute _mm256_permutevar8x32_ps

#define i_load(address) _mm256_loadu_si256((const __m256i *)(address))
#define i_store(address, value) _mm256_storeu_si256((__m256i *)(address), value)
#define i_add _mm256_add_epi32
#define i_sub _mm256_sub_epi32
#define i_and _mm256_and_si256
#define i_or _mm256_or_si256
#define i_min _mm256_min_epi32
#define i_max _mm256_max_epi32
#define i_equal _mm256_cmpeq_epi32
#define i_greater _mm256_cmpgt_epi32
#define i_left _mm256_slli_epi32
#define i_right _mm256_srli_epi32
#define i_right_signed _mm256_srai_epi32
#define i_scale_halves _mm256_mulhi_epu16
#define i_select(mask, yes, no) _mm256_blendv_epi8(no, yes, mask)
#define i_truncate _mm256_cvttps_epi32
#define i_from_bits _mm256_castps_si256

/* GCC builds an integer constant in three instructions, but loads a float one in one. */
SCT_INLINE ints i_all(uint32_t value) {
    float same_bits;
    memcpy(&same_bits, &value, sizeof value);
    floats lanes = f_all(same_bits);
#ifdef __GNUC__
    __asm__("" : "+x"(lanes));
#endif
    return i_from_bits(lanes);
}

/* Separate loads, because the gather instruction is slower on many CPUs. */
#define FIRST_LANES(count, at)                                                       \
    (count == 4 ? _mm256_setr_epi32(at(0), at(1), at(2), at(3), 0, 0, 0, 0)          \
                : _mm256_setr_epi32(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)))
#define IN_ROW(k) rows[k][column]
#define AT_INDEX(k) word_at(words, index[k])

SCT_INLINE ints i_collect(uint32_t *const *rows, int column, int count) {
    return FIRST_LANES(count, IN_ROW);
}

SCT_INLINE ints i_gather(const void *words, const volatile uint32_t *index, int count) {
    return FIRST_LANES(count, AT_INDEX);
}

SCT_INLINE float f_sum_of_four(floats a) {
    __m128 four = _mm256_castps256_ps128(a), two = _mm_add_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)));
}

SCT_INLINE float f_sum(floats a) {
    __m128 four = _mm_add_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    return f_sum_of_four(_mm256_castps128_ps256(four));
}

SCT_INLINE int i_signs(ints a) { return _mm256_movemask_ps(f_from_bits(a)); }

SCT_INLINE void sct_transpose(floats *v) {
    floats a = _mm256_unpacklo_ps(v[0], v[1]), b = _mm256_unpackhi_ps(v[0], v[1]);
    floats c = _mm256_unpacklo_ps(v[2], v[3]), d = _mm256_unpackhi_ps(v[2], v[3]);
    v[0] = _mm256_shuffle_ps(a, c, 0x44), v[1] = _mm256_shuffle_ps(a, c, 0xEE);
    v[2] = _mm256_shuffle_ps(b, d, 0x44), v[3] = _mm256_shuffle_ps(b, d, 0xEE);
}

SCT_INLINE void f_load_quads(const float *base, const volatile uint32_t *index, floats *parts) {
    for (int k = 0; k < 4; k++) {
        floats low = _mm256_castps128_ps256(_mm_loadu_ps(base + index[k]));
        parts[k] = _mm256_insertf128_ps(low, _mm_loadu_ps(base + index[k + 4]), 1);
    }
    sct_transpose(parts);
}

SCT_INLINE void f_store_quads(float *base, const volatile uint32_t *index, floats *parts) {
    sct_transpose(parts);
    for (int k = 0; k < 4; k++) {
        _mm_storeu_ps(base + index[k], _mm256_castps256_ps128(parts[k]));
        _mm_storeu_ps(base + index[k + 4], _mm256_extractf128_ps(parts[k], 1));
    }
}
