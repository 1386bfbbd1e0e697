/* Linux's rules for large regions, which the memory calls apply. Nothing here sleeps. */
#pragma once

#include "mm/large/large.h"

/*
 * For mmap with MAP_HUGETLB. Marks the region, rounds the size up to whole large pages, and chooses
 * an aligned address unless that is fixed. 0 or a negative errno.
 */
int large_prepare_mmap(struct region *region, vaddr_t *address, size_t *size, uint32_t flags);

/* For madvise: 0, or -EINVAL if the advice can't be given to the large pages in the range. */
int large_check_advice(vaddr_t start, vaddr_t end, uint32_t advice);

/* mremap, where `start` is in a large region. That can shrink or move to `to`, but not grow. */
int large_mremap(vaddr_t start, size_t old_size, size_t new_size, uint32_t flags, vaddr_t to);

/* As lock_range(), but it passes over large pages. They are never evicted, so they need no lock. */
int lock_small_pages(vaddr_t start, vaddr_t end, bool locked);
