/*
 * The kernel's own memory, which is never paged. It starts as all of RAM; the frames and the
 * ramdisk are carved from it at boot. Nothing here sleeps.
 *
 * RAM is handed out in runs of 16 KiB blocks, the size of a kernel stack or a page table with
 * its bookkeeping. Requests of a page or less share a block with others of their size.
 */
#pragma once

#include "lib/address.h"

#include <stddef.h>

#define HEAP_BLOCK (4 * PAGE_SIZE)

/* At boot: offer all RAM, then withdraw what is already in use. */
void heap_offer(uint64_t start, uint64_t end);
void heap_withdraw(uint64_t start, uint64_t end);

/*
 * NULL if there is no room. The memory is aligned to its size rounded up to a power of two, or to
 * a block if that is less. Free it with the same size; freeing NULL does nothing.
 */
void *heap_alloc(size_t size);
void *heap_alloc_zeroed(size_t size);
void heap_free(void *memory, size_t size);

size_t heap_largest_free(void);
size_t heap_bytes_free(void);
size_t heap_bytes_used(void); /* the frames and the ramdisk included */

/* How many allocations have not been freed. */
uint32_t heap_allocations(void);
