/*
 * Moving part of a region to other addresses, for mremap. Only the PTEs move. No page is copied,
 * and a page that is in swap stays there. Doesn't sleep.
 */
#pragma once

#include "mm/space.h"

/* What the region would be like if its page at `from` were at `to`, and it had `size` bytes. */
struct region remap_model(const struct region *region, vaddr_t from, vaddr_t to, uint32_t size);

/*
 * Moves `size` bytes of one region from `from` to the start of a new region, whose range must be
 * free. With `keep_old`, the old range stays mapped but empty. False if out of memory, and then
 * nothing has moved.
 */
bool remap_move(struct space *space, vaddr_t from, uint32_t size, const struct region *model,
                bool keep_old);
