/* Choosing swap slots so that neighbouring pages are neighbours on the disk. Nothing here sleeps.
 */
#pragma once

#include "mm/object.h"

/* Stands in for swap_assign_any(). The frame's dirty neighbours may get their slots as well. */
bool slots_assign(struct frame *frame);

/* The first of `count` free slots in a row, or NO_SLOT. */
slot_t slots_find_free(uint32_t count);

/*
 * Where the page is that lies `distance` pages from the frame's, in the same file, shared memory or
 * page table. `slot` is set even if the page is in a frame.
 */
struct object_page page_beside(const struct frame *frame, int distance);

/*
 * May this page be written early, or once more, because a neighbour is being written? A region with
 * a policy of its own is left alone, so that its counts are those of the policy. Accepts NULL.
 */
bool may_join_write(const struct frame *frame);
