/* The hash function, and the table of cache lines that the vector engines keep their state in. */
#ifndef SCT_TABLE_H
#define SCT_TABLE_H

#include "compiler.h"

/* Extends a hash by one value. */
SCT_INLINE uint64_t sct_hash(uint64_t hash, uint64_t value) {
    uint64_t product = (hash + value + 1) * 0x9E3779B97F4A7C15u;
    return product ^ (product >> 29);
}

/* Maps the top half of a hash onto 0 .. count - 1. The bottom half is left for check values. */
SCT_INLINE uint32_t sct_bucket(uint64_t hash, uint32_t count) {
    return (uint32_t)(((hash >> 32) * count) >> 32);
}

/* Word 0 is a 24-bit check value above an 8-bit count of uses; the engine owns the rest. */
typedef struct {
    uint32_t words[16];
} sct_line;

/* A bucket is two neighbouring lines, which CPUs tend to fetch together. */
typedef struct {
    sct_line *lines;
    uint32_t buckets;
} sct_table;

enum { SCT_MAX_USES = 15 };

SCT_INLINE sct_line *sct_table_bucket(const sct_table *table, uint64_t hash) {
    return table->lines + 2 * (size_t)sct_bucket(hash, table->buckets);
}

SCT_INLINE void sct_table_prefetch(const sct_table *table, uint64_t hash) {
    const sct_line *pair = sct_table_bucket(table, hash);
    sct_prefetch(pair);
    sct_prefetch(pair + 1);
}

/* The same, into the second-level cache, which can wait for many more lines at once. */
SCT_INLINE void sct_table_prefetch_many(const sct_table *table, uint64_t hash) {
    const sct_line *pair = sct_table_bucket(table, hash);
    sct_prefetch_far(pair);
    sct_prefetch_far(pair + 1);
}

/* The line for `hash`. If it is absent, it replaces the less used line of its bucket and starts
 * as zeros. The survivor loses one use, so a line that was once busy cannot stay for ever. */
SCT_INLINE sct_line *sct_table_claim(const sct_table *table, uint64_t hash) {
    sct_line *pair = sct_table_bucket(table, hash);
    uint32_t check = (uint32_t)hash & ~0xFFu;
    sct_line *line = pair + ((pair[1].words[0] & ~0xFFu) == check);
    if ((line->words[0] & ~0xFFu) == check) {
        line->words[0] += (line->words[0] & 0xFF) < SCT_MAX_USES;
        return line;
    }
    int victim = (pair[1].words[0] & 0xFF) < (pair[0].words[0] & 0xFF);
    uint32_t *survivor = &pair[!victim].words[0];
    *survivor -= (pair[victim].words[0] != 0) & ((*survivor & 0xFF) != 0);
    line = pair + victim;
    memset(line, 0, sizeof *line);
    line->words[0] = check | 1;
    return line;
}

#endif
