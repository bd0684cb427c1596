/* Eight lanes of 16 bits in NEON, which every 64-bit ARM CPU has. */
#include <arm_neon.h>

typedef int16x8_t half;

#define as_half vreinterpretq_s16_u16
#define as_unsigned vreinterpretq_u16_s16

#define h_all vdupq_n_s16
#define h_load(address) vld1q_s16((const int16_t *)(address))
#define h_store(address, a) vst1q_s16((int16_t *)(address), a)
#define h_add vaddq_s16
#define h_sub vsubq_s16
#define h_add_held vqaddq_s16
#define h_and vandq_s16
#define h_or vorrq_s16
#define h_xor veorq_s16
#define h_max vmaxq_s16
#define h_abs vabsq_s16
#define h_greater(a, b) as_half(vcgtq_s16(a, b))
#define h_left(a, bits) vshlq_s16(a, h_all(bits))
#define h_right(a, bits) vshlq_s16(a, h_all(-(bits)))

/* vqrdmulh is the same but for -32768 squared, which it holds to 32767. */
SCT_INLINE half h_scale(half a, half b) {
    int16x4_t low = vrshrn_n_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), 15);
    return vrshrn_high_n_s32(low, vmull_high_s16(a, b), 15);
}

SCT_INLINE half h_share(half a, half b) {
    uint32x4_t low = vmull_u16(vget_low_u16(as_unsigned(a)), vget_low_u16(as_unsigned(b)));
    uint32x4_t high = vmull_high_u16(as_unsigned(a), as_unsigned(b));
    return vuzp2q_s16(vreinterpretq_s16_u32(low), vreinterpretq_s16_u32(high));
}

SCT_INLINE half h_signed(half a, half b) {
    return vmulq_s16(a, h_max(vminq_s16(b, h_all(1)), h_all(-1)));
}

SCT_INLINE half h_lookup(const uint8_t *table, half a) {
    return h_left(vreinterpretq_s16_u8(vqtbl1q_u8(vld1q_u8(table), vreinterpretq_u8_s16(a))), 8);
}

SCT_INLINE half h_ancestors(half a, int level) {
    half pairs = vzip1q_s16(a, a);
    if (level == 0) return vdupq_laneq_s16(a, 0);
    if (level == 1) return vdupq_laneq_s16(a, 1);
    if (level == 2) return vzip2q_s16(pairs, pairs);
    return vzip2q_s16(a, a);
}

SCT_INLINE int h_count_up_to(half a, uint16_t value) {
    return -vaddvq_s16(as_half(vcleq_u16(as_unsigned(a), vdupq_n_u16(value))));
}
