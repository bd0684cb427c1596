/* The lane operations of the kernel that is being compiled. setup.py defines SCT_AVX2. */
#ifndef SCT_LANES_H
#define SCT_LANES_H

#include <stdint.h>
#include <string.h>

#include "compiler.h"

/* `words` need not be aligned: the page engine reads pairs of 16-bit numbers as words. */
SCT_INLINE uint32_t word_at(const void *words, size_t index) {
    uint32_t word;
    memcpy(&word, (const char *)words + index * sizeof word, sizeof word);
    return word;
}

#ifdef SCT_AVX2
#include "lanes_avx2.h"
#else
#include "lanes_portable.h"
#endif

#endif
