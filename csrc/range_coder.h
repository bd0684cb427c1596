/* The native twin of constriction's range coder: 32-bit words, 64-bit state, 24-bit precision.
 *
 * One call serves both directions, so each model has one loop. An encoder takes the value and
 * returns it; a decoder ignores it and returns the value that it read.
 */
#ifndef SCT_RANGE_CODER_H
#define SCT_RANGE_CODER_H

#include "compiler.h"

enum { SCT_ENCODE, SCT_DECODE, SCT_FOREIGN };
enum { SCT_PRECISION = 24, SCT_CERTAIN = 1 << SCT_PRECISION };

typedef struct {
    int mode;
    int decoding;  /* values are unknown until they are coded */
    int exhausted; /* no room for more words, no more words to read, or a foreign coder failed */
    uint64_t low;  /* in a decoder, the distance from the interval's bottom to the payload */
    uint64_t range;
    uint32_t *words;
    size_t position, capacity;
    /* SCT_FOREIGN hands every value to a coder written in Python. */
    void *owner;
    int (*foreign_bit)(void *owner, uint32_t zero_width, int bit);
    uint32_t (*foreign_uniform)(void *owner, uint32_t value, int bits);
} sct_coder;

SCT_INLINE void sct_write_word(sct_coder *coder, uint32_t word) {
    if (coder->position < coder->capacity)
        coder->words[coder->position++] = word;
    else
        coder->exhausted = 1;
}

/* A decoder looks one word beyond the end of a whole payload, and never further. */
SCT_INLINE uint32_t sct_read_word(sct_coder *coder) {
    size_t position = coder->position++;
    if (position < coder->capacity) return coder->words[position];
    coder->exhausted |= position > coder->capacity;
    return 0;
}

SCT_INLINE void sct_raise_low(sct_coder *coder, uint64_t step) {
    coder->low += step;
    if (coder->low < step) { /* carry into the words already written */
        size_t position = coder->position;
        while (position > 0 && ++coder->words[--position] == 0) {}
    }
}

/* Narrows the interval to `range` units, starting `step` above its bottom. */
SCT_INLINE void sct_narrow(sct_coder *coder, uint64_t step, uint64_t range) {
    if (coder->decoding)
        coder->low -= step;
    else
        sct_raise_low(coder, step);
    if (range >> 32 == 0) {
        range <<= 32;
        if (coder->decoding) {
            coder->low = coder->low << 32 | sct_read_word(coder);
        } else {
            sct_write_word(coder, (uint32_t)(coder->low >> 32));
            coder->low <<= 32;
        }
    }
    coder->range = range;
}

/* Codes a bit that is 0 with probability zero_width / 2^24, where 0 < zero_width < 2^24. */
SCT_INLINE int sct_code_bit(sct_coder *coder, uint32_t zero_width, int bit) {
    if (coder->mode == SCT_FOREIGN) return coder->foreign_bit(coder->owner, zero_width, bit);
    uint64_t unit = coder->range >> SCT_PRECISION, zero = unit * zero_width;
    if (coder->decoding) bit = coder->low >= zero;
    uint64_t one = 0 - (uint64_t)bit;
    sct_narrow(coder, zero & one, zero + (((unit << SCT_PRECISION) - 2 * zero) & one));
    return bit;
}

/* Codes a number of 1 to 16 bits, all values being equally likely. */
SCT_INLINE uint32_t sct_code_uniform(sct_coder *coder, uint32_t value, int bits) {
    if (coder->mode == SCT_FOREIGN) return coder->foreign_uniform(coder->owner, value, bits);
    uint64_t range = coder->range >> SCT_PRECISION << (SCT_PRECISION - bits);
    if (coder->decoding) value = (uint32_t)(coder->low / range) & ((1u << bits) - 1);
    sct_narrow(coder, range * value, range);
    return value;
}

/* The width to give sct_code_bit for a bit that is 1 with the given probability. */
SCT_INLINE uint32_t sct_zero_width(double one) {
    int32_t width = SCT_CERTAIN - (int32_t)(one * SCT_CERTAIN);
    return width < 1 ? 1 : width >= SCT_CERTAIN ? SCT_CERTAIN - 1 : width;
}

SCT_INLINE void sct_start_decoding(sct_coder *coder) {
    coder->low = (uint64_t)sct_read_word(coder) << 32;
    coder->low |= sct_read_word(coder);
}

/* Writes the one or two words that name a point of the final interval, whatever follows them. */
SCT_INLINE void sct_finish_encoding(sct_coder *coder) {
    if (coder->range == UINT64_MAX) return; /* nothing was coded */
    uint32_t top = (uint32_t)((coder->low + coder->range) >> 32);
    sct_raise_low(coder, UINT32_MAX);
    sct_write_word(coder, (uint32_t)(coder->low >> 32));
    if (coder->low >> 32 == top) sct_write_word(coder, 0);
}

#endif
