#include "kernel/base/heap.h"

#include "kernel/base/inject.h"
#include "kernel/base/upcalls.h"
#include "lib/bitmap.h"
#include "lib/list.h"
#include "lib/macros.h"
#include "lib/string.h"

#define BLOCKS         (DIRECT_MAP_SIZE / HEAP_BLOCK)
#define SMALLEST_SHIFT 5

/* The head of a block that is cut into equal pieces. It takes the place of the first piece. */
struct slab {
    struct list link;  /* in `open_slabs`, while it has room */
    void *freed;       /* returned pieces, each pointing at the next */
    size_t never_used; /* the offset from which no piece has been handed out yet */
    size_t in_use;     /* bytes, this head's piece included */
};

static uint32_t free_words[BITMAP_WORDS(BLOCKS)];
static struct bitmap free_blocks = {.words = free_words};
static struct list open_slabs[PAGE_SHIFT + 1]; /* by the logarithm of the piece size */
static uint32_t allocations;
static size_t bytes_used;

static uint64_t blocks_for(uint64_t size)
{
    return (size + HEAP_BLOCK - 1) / HEAP_BLOCK;
}

void heap_offer(uint64_t start, uint64_t end)
{
    for (uint64_t block = blocks_for(start); block < MIN(end / HEAP_BLOCK, BLOCKS); block++)
        if (!bitmap_has(&free_blocks, (uint32_t)block))
            bitmap_add(&free_blocks, (uint32_t)block);
}

void heap_withdraw(uint64_t start, uint64_t end)
{
    for (uint64_t block = start / HEAP_BLOCK; block < MIN(blocks_for(end), BLOCKS); block++)
        if (bitmap_has(&free_blocks, (uint32_t)block))
            bitmap_remove(&free_blocks, (uint32_t)block);
}

static void *first_fit(uint32_t count)
{
    if (free_blocks.members < count)
        return NULL;
    for (uint32_t end = bitmap_lowest(&free_blocks), run = 0; end < BLOCKS;) {
        run = bitmap_has(&free_blocks, end++) ? run + 1 : 0;
        if (run == count) {
            while (run--)
                bitmap_remove(&free_blocks, --end);
            return kernel_address(end * HEAP_BLOCK);
        }
    }
    return NULL;
}

static void *take_blocks(uint32_t count)
{
    void *blocks;

    do
        blocks = first_fit(count);
    while (!blocks && upcall_heap_full());
    return blocks;
}

static void return_blocks(void *memory, uint32_t count)
{
    for (uint32_t block = physical_address(memory) / HEAP_BLOCK; count--; block++)
        bitmap_add(&free_blocks, block);
}

static unsigned piece_shift(size_t size)
{
    return size <= 1U << SMALLEST_SHIFT ? SMALLEST_SHIFT : 32 - __builtin_clz(size - 1);
}

static void *take_piece(unsigned shift)
{
    struct list *open = &open_slabs[shift];
    size_t size = 1U << shift;

    if (!open->next)
        list_init(open);
    if (list_empty(open)) {
        struct slab *fresh = take_blocks(1);

        if (!fresh)
            return NULL;
        *fresh = (struct slab){.never_used = size, .in_use = size};
        list_append(open, &fresh->link);
    }

    struct slab *slab = container_of(open->next, struct slab, link);
    void *piece = slab->freed;
    if (piece) {
        slab->freed = *(void **)piece;
    } else {
        piece = (char *)slab + slab->never_used;
        slab->never_used += size;
    }
    slab->in_use += size;
    if (slab->in_use == HEAP_BLOCK)
        list_remove(&slab->link);
    return piece;
}

static void return_piece(void *piece, unsigned shift)
{
    struct slab *slab = (struct slab *)((uintptr_t)piece & ~(HEAP_BLOCK - 1));
    size_t size = 1U << shift;

    if (slab->in_use == HEAP_BLOCK)
        list_append(&open_slabs[shift], &slab->link);
    *(void **)piece = slab->freed;
    slab->freed = piece;
    slab->in_use -= size;
    if (slab->in_use == size) {
        list_remove(&slab->link);
        return_blocks(slab, 1);
    }
}

void *heap_alloc(size_t size)
{
    if (inject_failure(&failing_allocations))
        return NULL;

    void *memory =
        size <= PAGE_SIZE ? take_piece(piece_shift(size)) : take_blocks((uint32_t)blocks_for(size));
    if (memory) {
        allocations++;
        bytes_used += size;
    }
    return memory;
}

void *heap_alloc_zeroed(size_t size)
{
    void *memory = heap_alloc(size);

    return memory ? memset(memory, 0, size) : NULL;
}

void heap_free(void *memory, size_t size)
{
    if (!memory)
        return;
    allocations--;
    bytes_used -= size;
    if (size <= PAGE_SIZE)
        return_piece(memory, piece_shift(size));
    else
        return_blocks(memory, (uint32_t)blocks_for(size));
}

size_t heap_largest_free(void)
{
    uint32_t longest = 0;

    for (uint32_t block = 0, run = 0; block < BLOCKS; block++) {
        run = bitmap_has(&free_blocks, block) ? run + 1 : 0;
        longest = MAX(longest, run);
    }
    return longest * HEAP_BLOCK;
}

size_t heap_bytes_free(void)
{
    return free_blocks.members * HEAP_BLOCK;
}

size_t heap_bytes_used(void)
{
    return bytes_used;
}

uint32_t heap_allocations(void)
{
    return allocations;
}
