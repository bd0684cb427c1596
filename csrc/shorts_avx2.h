/* Sixteen lanes in one AVX2 register. shorts_portable.h defines what each operation means. */
typedef __m256i shorts;

#define s_all(value) i_all(0x10001u * (uint16_t)(value))
#define s_load i_load
#define s_store i_store
#define s_add _mm256_add_epi16
#define s_sub _mm256_sub_epi16
#define s_add_held _mm256_adds_epi16
#define s_and _mm256_and_si256
#define s_or _mm256_or_si256
#define s_xor _mm256_xor_si256
#define s_max _mm256_max_epi16
#define s_greater _mm256_cmpgt_epi16
#define s_abs _mm256_abs_epi16
#define s_left _mm256_slli_epi16
#define s_right _mm256_srai_epi16
#define s_scale _mm256_mulhrs_epi16
#define s_share _mm256_mulhi_epu16
#define s_signed _mm256_sign_epi16

#define i_mul _mm256_mullo_epi32
#define i_xor _mm256_xor_si256

/* A byte of `index` whose top bit is set gives 0. */
SCT_INLINE __m256i sct_lookup(const uint8_t *table, __m256i index) {
    __m256i both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return _mm256_shuffle_epi8(both, index);
}

SCT_INLINE shorts s_lookup(const uint8_t *table, shorts a) {
    return s_left(sct_lookup(table, a), 8);
}

SCT_INLINE ints i_lookup(const uint8_t *table, ints a) {
    return sct_lookup(table, i_or(a, i_all(0x80808000u)));
}

SCT_INLINE shorts s_ancestors(shorts a, int level) {
#define BYTES(leaf) (short)(0x0100 + 0x0202 * SCT_ANCESTOR(level, leaf))
#define HALF BYTES(0), BYTES(1), BYTES(2), BYTES(3), BYTES(4), BYTES(5), BYTES(6), BYTES(7)
    if (level == 0) return _mm256_broadcastw_epi16(_mm256_castsi256_si128(a));
    return _mm256_shuffle_epi8(a, _mm256_setr_epi16(HALF, HALF));
#undef HALF
#undef BYTES
}

SCT_INLINE int s_count_up_to(shorts a, uint16_t value) {
    shorts held = _mm256_min_epu16(a, _mm256_set1_epi16(value));
    uint32_t bytes = _mm256_movemask_epi8(_mm256_cmpeq_epi16(held, a));
    return (64 - sct_leading_zeros(2 * (uint64_t)bytes + 1)) / 2;
}
