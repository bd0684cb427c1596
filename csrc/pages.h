/* Zeroed memory for tables, aligned to a cache-line pair and paid for only when touched. */
#ifndef SCT_PAGES_H
#define SCT_PAGES_H

#include <stddef.h>

typedef struct {
    void *data;    /* NULL when the allocation failed */
    size_t size;
    void *base;
    size_t mapped; /* 0 when `base` came from calloc */
} sct_pages;

/* `dense` promises that most of the memory will be used, which makes huge pages pay. */
sct_pages sct_pages_allocate(size_t bytes, int dense);
void sct_pages_free(sct_pages pages);

#endif
