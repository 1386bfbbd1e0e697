/* The work that no kernel can avoid: zeroing and copying pages, with `rep` as both kernels do. */
#include "tools/bench/bench.h"

static void zero_page(struct page *page)
{
    size_t words = PAGE_WORDS;

    __asm__ volatile("rep stosl" : "+D"(page), "+c"(words) : "a"(0) : "memory");
}

static void copy_page(struct page *to, const struct page *from)
{
    size_t words = PAGE_WORDS;

    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(words) : : "memory");
}

void run_floor_zero(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1];
    struct page *pages = pages_map(count);

    while (samples--) {
        pages_fill(pages, count);
        sample_begin();
        for (uint32_t i = 0; i < count; i++)
            zero_page(&pages[i]);
        sample_end(count);
        pages_touch(pages, count);
        pages_check_fresh(pages, count);
    }
}

/* An operation copies a page so many times: out, back in, and so on. */
void run_floor_copy(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1], copies = numbers[2];
    struct page *sides[2] = {pages_map(count), pages_map(count)};

    pages_fill(sides[0], count);
    pages_fill(sides[1], count);
    while (samples--) {
        sample_begin();
        for (uint32_t copy = 0; copy < copies; copy++)
            for (uint32_t i = 0; i < count; i++)
                copy_page(&sides[!(copy % 2)][i], &sides[copy % 2][i]);
        sample_end(count);
    }
    pages_check(sides[0], count, 0);
}
