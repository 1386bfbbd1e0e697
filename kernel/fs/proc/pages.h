/* Counting a process's pages, for the files in /proc that show them. */
#pragma once

#include "mm/space.h"

/* In pages, except the proportional shares, where each of a page's N users has 1/N of its bytes. */
struct page_counts {
    uint32_t resident, referenced, anonymous, shared_memory, locked;
    uint32_t by_use[2][2]; /* the resident ones: [mapped by others too][dirty] */
    uint32_t swapped;
    uint32_t large[2]; /* parts of large pages, in no other count: [mapped by others too] */
    uint64_t resident_share, swapped_share;
};

/* Adds one region's pages to `counts`. */
void count_pages(const struct space *space, const struct region *region,
                 struct page_counts *counts);
