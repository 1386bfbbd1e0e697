/* Reading a faulting page together with its neighbours. */
#pragma once

#include "mm/prepage/run.h"

/* Stands in for transfer_alone(). Sleeps. */
bool read_with_neighbours(struct frame *frame, struct extent page);
