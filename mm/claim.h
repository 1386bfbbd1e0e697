/* Getting a frame for a page that must come in: step 3 of a fault. */
#pragma once

#include "mm/allotment.h"

/*
 * Takes a spare frame, or evicts a page, for use in `allotment`. Sleeps for a write-out, or while
 * every frame is in transit. If frames and swap are both full, it has a process killed.
 * Returns NULL only if the caller itself has been killed.
 */
struct frame *frame_claim(struct allotment *allotment);

/* A transfer has ended or a process has exited, so those who wait for a frame should look again. */
void claim_retry(void);
