/* The operations on sixteen lanes of 16 bits, for the kernel that is being compiled. */
#ifndef SCT_SHORTS_H
#define SCT_SHORTS_H

#include "lanes.h"

/* The lane of the decision that each of a page's 16 leaves has above it, at levels 1 to 3. Each half
 * of the lanes serves one half of the leaves, and the decision at level 0 is in lane 0. */
#define SCT_ANCESTOR(level, leaf) ((1 << (level) >> 1) + (((leaf) & 7) >> (4 - (level))))

/* Define SCT_PLAIN_C to build what any other CPU would get. */
#if defined(SCT_AVX2)
#include "shorts_avx2.h"
#elif defined(SCT_X86_64) && !defined(SCT_PLAIN_C)
#include "shorts_sse2.h"
#include "shorts_halves.h"
#elif defined(__aarch64__) && !defined(SCT_PLAIN_C)
#include "shorts_neon.h"
#include "shorts_halves.h"
#else
#include "shorts_portable.h"
#endif

#ifndef SCT_AVX2
/* More operations on eight lanes of 32 bits, which only pages need. */
SCT_INLINE ints i_mul(ints a, ints b) EACH_LANE(ints, a.lane[k] * b.lane[k])
SCT_INLINE ints i_xor(ints a, ints b) EACH_LANE(ints, a.lane[k] ^ b.lane[k])
SCT_INLINE ints i_lookup(const uint8_t *table, ints a) EACH_LANE(ints, table[a.lane[k]])
#endif

#endif
