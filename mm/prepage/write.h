/* Writing a page together with its dirty neighbours. */
#pragma once

#include "mm/prepage/run.h"

/* Stands in for transfer_alone(). Sleeps. */
bool write_with_neighbours(struct frame *frame, struct extent page);

/*
 * Stands in for evict(). If a clean victim has a dirty neighbour that is not in use, that one's run
 * is written as well. May sleep.
 */
bool evict_and_clean_neighbours(struct frame *victim);
