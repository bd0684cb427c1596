/* The few things that compilers spell differently. skipcts/native/_csrc.pxd explains them. */
#ifndef SCT_COMPILER_H
#define SCT_COMPILER_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2)
#error "skipcts needs IEEE arithmetic without excess precision: add -msse2 -mfpmath=sse"
#endif
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "skipcts needs a little-endian CPU"
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define SCT_X86_64 1
#endif

#if defined(__GNUC__) || defined(__clang__)
#define SCT_INLINE static inline __attribute__((always_inline))
#define SCT_KEEP_BRANCH() __asm__ volatile("")
#define SCT_RARELY(condition) __builtin_expect(condition, 0)
#define sct_prefetch(address) __builtin_prefetch(address)
#define sct_prefetch_far(address) __builtin_prefetch(address, 0, 2)
#elif defined(SCT_X86_64)
#include <xmmintrin.h>
#define SCT_INLINE static __forceinline
#define sct_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define SCT_INLINE static __inline
#define sct_prefetch(address) ((void)(address))
#endif
#ifndef SCT_RARELY
#define sct_prefetch_far sct_prefetch
#define SCT_KEEP_BRANCH() ((void)0)
#define SCT_RARELY(condition) (condition)
#endif

/* Eight bytes at any alignment, as a little-endian number. */
SCT_INLINE uint64_t sct_load64(const uint8_t *bytes) {
    uint64_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

/* The same bytes as a big-endian number. Compilers make one instruction of this. */
SCT_INLINE uint64_t sct_load64_swapped(const uint8_t *bytes) {
    uint64_t value = sct_load64(bytes);
    value = (value & 0x00FF00FF00FF00FFu) << 8 | (value >> 8 & 0x00FF00FF00FF00FFu);
    value = (value & 0x0000FFFF0000FFFFu) << 16 | (value >> 16 & 0x0000FFFF0000FFFFu);
    return value << 32 | value >> 32;
}

/* Of a value that is not 0. */
SCT_INLINE int sct_leading_zeros(uint64_t value) {
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_clzll(value);
#else
    int zeros = 0;
    while (!(value << zeros >> 63)) zeros++;
    return zeros;
#endif
}

#endif
