/* Dividing RAM at boot between the frames, the swap area and the kernel's heap. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Sets up frames and swap as `settings` asks, or stops the boot and says what would fit. */
void budget_divide_memory(uint32_t ram_mib, bool frames_given);

/* The heap is full: gives it more RAM, if `frames=` has left it less than usual. Doesn't sleep. */
bool budget_grow_heap(void);
