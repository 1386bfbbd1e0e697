/* First fit from a list of free blocks, kept in address order so that neighbours can merge. */
#include "user/lib/malloc.h"

#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

#define ALIGNMENT 16U

struct block {
    _Alignas(ALIGNMENT) size_t size; /* with this header */
    struct block *next;              /* while it is free */
};

static struct block *free_blocks;

static uintptr_t align(uintptr_t value)
{
    return (value + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
}

static struct block *take_free_block(size_t size)
{
    for (struct block **link = &free_blocks; *link; link = &(*link)->next) {
        struct block *block = *link;

        if (block->size == size) {
            *link = block->next;
            return block;
        }
        if (block->size > size) {
            block->size -= size;
            return (struct block *)((char *)block + block->size);
        }
    }
    return NULL;
}

static struct block *grow_heap(size_t size)
{
    uintptr_t start = align((uintptr_t)syscall(SYS_brk, 0)), end = start + size;

    return end > start && (uintptr_t)syscall(SYS_brk, end) == end ? (struct block *)start : NULL;
}

void *malloc(size_t size)
{
    if (size > PTRDIFF_MAX)
        return NULL;
    size = align(size) + sizeof(struct block);

    struct block *block = take_free_block(size);
    if (!block)
        block = grow_heap(size);
    if (!block)
        return NULL;
    block->size = size;
    return block + 1;
}

void *calloc(size_t count, size_t size)
{
    void *memory = size && count > SIZE_MAX / size ? NULL : malloc(count * size);

    return memory ? memset(memory, 0, count * size) : NULL;
}

static void merge_with_next(struct block *block)
{
    if (block && (char *)block + block->size == (char *)block->next) {
        block->size += block->next->size;
        block->next = block->next->next;
    }
}

void free(void *memory)
{
    struct block *before = NULL, **link = &free_blocks;

    if (!memory)
        return;
    struct block *block = (struct block *)memory - 1;
    for (; *link && *link < block; link = &before->next)
        before = *link;
    block->next = *link;
    *link = block;
    merge_with_next(block);
    merge_with_next(before);
}

void *allocate(size_t size)
{
    void *memory = malloc(size);

    if (!memory)
        die(EXIT_FAILED, "out of memory");
    return memory;
}

void *allocate_pages(size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (mmap_error(pages))
        die(EXIT_FAILED, "cannot map %zu bytes: %s", size, error_text(mmap_error(pages)));
    return pages;
}
