/* Eight lanes in one AVX2 register. lanes_portable.h defines what each operation means. */
#include <immintrin.h>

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

#define i_all(value) _mm256_set1_epi32((int)(value))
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
#define i_scale_halves _mm256_mulhi_epu16
#define i_select(mask, yes, no) _mm256_blendv_epi8(no, yes, mask)
#define i_truncate _mm256_cvttps_epi32
#define i_from_bits _mm256_castps_si256
#define i_gather(words, index) _mm256_i32gather_epi32((const int *)(words), index, 4)

SCT_INLINE ints i_collect(uint32_t *const *rows, int column) {
    return _mm256_setr_epi32(rows[0][column], rows[1][column], rows[2][column], rows[3][column],
                             rows[4][column], rows[5][column], rows[6][column], rows[7][column]);
}

SCT_INLINE float f_sum(floats a) {
    __m128 four = _mm_add_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    __m128 two = _mm_add_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)));
}

SCT_INLINE int i_signs(ints a) { return _mm256_movemask_ps(f_from_bits(a)); }
