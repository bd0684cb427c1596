/* Eight lanes of 16 bits in SSE2, which every x86-64 CPU has. */
#include <emmintrin.h>

typedef __m128i half;

#define h_all _mm_set1_epi16
#define h_load(address) _mm_loadu_si128((const half *)(address))
#define h_store(address, a) _mm_storeu_si128((half *)(address), a)
#define h_add _mm_add_epi16
#define h_sub _mm_sub_epi16
#define h_add_held _mm_adds_epi16
#define h_and _mm_and_si128
#define h_or _mm_or_si128
#define h_xor _mm_xor_si128
#define h_max _mm_max_epi16
#define h_greater _mm_cmpgt_epi16
#define h_left _mm_slli_epi16
#define h_right _mm_srai_epi16
#define h_share _mm_mulhi_epu16

SCT_INLINE half h_abs(half a) { return h_max(a, h_sub(h_all(0), a)); }

SCT_INLINE half h_scale(half a, half b) {
    half rounding = _mm_avg_epu16(_mm_srli_epi16(_mm_mullo_epi16(a, b), 14), h_all(0));
    return h_add(h_left(_mm_mulhi_epi16(a, b), 1), rounding);
}

SCT_INLINE half h_signed(half a, half b) {
    return _mm_mullo_epi16(a, h_max(_mm_min_epi16(b, h_all(1)), h_all(-1)));
}

SCT_INLINE half h_lookup(const uint8_t *table, half a) {
#define AT(lane) table[_mm_extract_epi16(a, lane)]
    return h_left(_mm_setr_epi16(AT(0), AT(1), AT(2), AT(3), AT(4), AT(5), AT(6), AT(7)), 8);
#undef AT
}

SCT_INLINE half h_ancestors(half a, int level) {
    half pairs = _mm_unpacklo_epi16(a, a);
    if (level == 0) return _mm_shuffle_epi32(pairs, 0x00);
    if (level == 1) return _mm_shuffle_epi32(pairs, 0x55);
    if (level == 2) return _mm_unpackhi_epi32(pairs, pairs);
    return _mm_unpackhi_epi16(a, a);
}

SCT_INLINE int h_count_up_to(half a, uint16_t value) {
    half up_to = _mm_cmpeq_epi16(_mm_subs_epu16(a, h_all((int16_t)value)), h_all(0));
    return (64 - sct_leading_zeros(2 * (uint64_t)_mm_movemask_epi8(up_to) + 1)) / 2;
}
