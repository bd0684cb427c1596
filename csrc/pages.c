#define _DEFAULT_SOURCE
#include "pages.h"

#include <stdint.h>
#include <stdlib.h>

/* AddressSanitizer guards only the heap, so the fuzzing build defines SCT_HEAP_ONLY. */
#if defined(__linux__) && !defined(SCT_HEAP_ONLY)
#include <sys/mman.h>
#define USE_MMAP 1
#endif

enum { ALIGNMENT = 128, HUGE_PAGE = 2 << 20 };

static void *align(void *address, uintptr_t to) {
    return (void *)(((uintptr_t)address + to - 1) & ~(to - 1));
}

sct_pages sct_pages_allocate(size_t bytes, int dense) {
    sct_pages pages = {NULL, bytes, NULL, 0};
    (void)dense;
#ifdef USE_MMAP
    if (bytes >= HUGE_PAGE / 8) {
        size_t padding = dense ? HUGE_PAGE : 0; /* a huge page must be aligned */
        void *base = mmap(NULL, bytes + padding, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (base == MAP_FAILED) return pages;
        pages.base = base;
        pages.mapped = bytes + padding;
        pages.data = dense ? align(base, HUGE_PAGE) : base;
        madvise(pages.data, bytes, dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE); /* only a hint */
        return pages;
    }
#endif
    pages.base = calloc(bytes + ALIGNMENT, 1);
    if (pages.base) pages.data = align(pages.base, ALIGNMENT);
    return pages;
}

void sct_pages_free(sct_pages pages) {
#ifdef USE_MMAP
    if (pages.mapped) {
        munmap(pages.base, pages.mapped);
        return;
    }
#endif
    free(pages.base);
}
