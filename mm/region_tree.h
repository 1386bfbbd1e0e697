/*
 * The search tree that holds a space's regions, so that finding, adding and removing a region, and
 * finding a gap, each take O(log n) time. Only region.c uses it.
 */
#pragma once

#include "mm/region.h"

/* These three return the tree's new root. */
struct region *tree_insert(struct region *root, struct region *region);
struct region *tree_remove(struct region *root, const struct region *region);

/* Call after a region's start or end has moved, without passing another region. */
struct region *tree_refresh(struct region *root, const struct region *region);

/* The highest address at which `size` bytes are free between `low` and `high`, or 0. */
vaddr_t tree_find_gap(const struct region *root, vaddr_t low, vaddr_t high, uint32_t size);
