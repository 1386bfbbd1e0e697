/* Pages whose contents can be checked. */
#include "tools/bench/bench.h"

#include <sys/mman.h>

/* Word 0 counts the touches. Every STRIDE-th word from 1 to the last holds the pattern. */
#define STRIDE      14
#define UNUSED_WORD 2

struct page *pages_map(size_t count)
{
    void *pages = mmap(NULL, count * PAGE_SIZE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    require(count <= SIZE_MAX / PAGE_SIZE && pages != MAP_FAILED, "mmap failed");
    return pages;
}

void pages_unmap(struct page *pages, size_t count)
{
    require(munmap(pages, count * PAGE_SIZE) == 0, "munmap failed");
}

static uint32_t pattern(const uint32_t *word)
{
    return (uintptr_t)word * 2654435761U;
}

void pages_fill(struct page *pages, size_t count)
{
    for (struct page *page = pages; page < pages + count; page++) {
        page->word[0] = 0;
        for (size_t i = 1; i < PAGE_WORDS; i += STRIDE)
            page->word[i] = pattern(&page->word[i]);
    }
}

/* A plain store comes first. QEMU faults on an increment as on a read, and then as on a write. */
void pages_touch(struct page *pages, size_t count)
{
    for (volatile struct page *page = pages; page < pages + count; page++) {
        page->word[UNUSED_WORD] = 1;
        page->word[0]++;
    }
}

void pages_check(const struct page *pages, size_t count, uint32_t touches)
{
    for (const struct page *page = pages; page < pages + count; page++) {
        require(page->word[0] == touches, "a page lost a write");
        for (size_t i = 1; i < PAGE_WORDS; i += STRIDE)
            require(page->word[i] == pattern(&page->word[i]), "a page lost its contents");
    }
}

void pages_check_fresh(const struct page *pages, size_t count)
{
    for (const struct page *page = pages; page < pages + count; page++) {
        require(page->word[0] == 1, "a new page lost a write");
        for (size_t i = 1; i < PAGE_WORDS; i += STRIDE)
            require(page->word[i] == 0, "a new page is not zero");
    }
}
