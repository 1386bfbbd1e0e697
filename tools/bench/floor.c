/*
 * The work that no kernel can avoid: zeroing and copying pages. It is done in two ways, with `rep`
 * as Linux does it and with SSE as Faultline does.
 */
#include "tools/bench/bench.h"

#include <string.h>

static void zero_with_rep(struct page *page)
{
    size_t words = PAGE_WORDS;

    __asm__ volatile("rep stosl" : "+D"(page), "+c"(words) : "a"(0) : "memory");
}

static void copy_with_rep(struct page *to, const struct page *from)
{
    size_t words = PAGE_WORDS;

    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(words) : : "memory");
}

#define EVERY_16_BYTES(step) ".set at, 0\n.rept 256\n" step "\n.set at, at + 16\n.endr"

__attribute__((target("sse"))) static void zero_with_sse(struct page *page)
{
    __asm__ volatile("xorps %%xmm0, %%xmm0\n" EVERY_16_BYTES("movups %%xmm0, at(%0)")
                     :
                     : "r"(page)
                     : "xmm0", "memory");
}

__attribute__((target("sse"))) static void copy_with_sse(struct page *to, const struct page *from)
{
    __asm__ volatile(EVERY_16_BYTES("movlps at(%1), %%xmm0\n"
                                    "movhps at + 8(%1), %%xmm0\n"
                                    "movups %%xmm0, at(%0)")
                     :
                     : "r"(to), "r"(from)
                     : "xmm0", "memory");
}

void run_floor_zero(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1], sse = numbers[2];
    struct page *pages = pages_map(count);

    while (samples--) {
        pages_fill(pages, count);
        sample_begin();
        for (uint32_t i = 0; i < count; i++)
            (sse ? zero_with_sse : zero_with_rep)(&pages[i]);
        sample_end(count);
        pages_touch(pages, count);
        pages_check_fresh(pages, count);
    }
}

/* An operation copies a page so many times: out, back in, and so on. */
void run_floor_copy(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1], copies = numbers[2], sse = numbers[3];
    void (*copy_page)(struct page *, const struct page *) = sse ? copy_with_sse : copy_with_rep;
    /* An odd number of pages apart, or a page and its copy would fight over QEMU's TLB entry. */
    struct page *pages = pages_map(2 * count + 1), *sides[2] = {pages, pages + (count | 1)};

    pages_fill(sides[0], count);
    while (samples--) {
        pages_fill(sides[1], count);
        sample_begin();
        for (uint32_t copy = 0; copy < copies; copy++)
            for (uint32_t i = 0; i < count; i++)
                copy_page(&sides[!(copy % 2)][i], &sides[copy % 2][i]);
        sample_end(count);
        require(memcmp(sides[0], sides[1], count * PAGE_SIZE) == 0, "a copy differs");
    }
    pages_check(sides[0], count, 0);
}
