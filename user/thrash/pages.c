#include "user/thrash/pages.h"

#include "user/lib/malloc.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/syscall.h"

#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))

/*
 * A touch has to be cheap beside a fault, so only twelve words of a page hold data: the first, the
 * last, and at least one in each of its eight disk sectors.
 */
#define STRIDE ((PAGE_WORDS - 1) / 11)

struct pages pages_create(uint32_t count, uint32_t key)
{
    return (struct pages){
        .words = allocate_pages(count * PAGE_SIZE),
        .versions = allocate_pages(count),
        .count = count,
        .key = key,
    };
}

/* The word at index i of the page holds this plus i. */
static uint32_t stamp(const struct pages *pages, uint32_t page)
{
    return scramble((page << 8 | pages->versions[page]) ^ pages->key);
}

static void expect(const volatile uint32_t *word, uint32_t right)
{
    uint32_t value = *word;

    if (value != right)
        die(EXIT_FAILED, "wrong data at %p in process %d: %08x instead of %08x", (const void *)word,
            getpid(), value, right);
}

void pages_touch(struct pages *pages, uint32_t page, bool write)
{
    volatile uint32_t *words = &pages->words[page * PAGE_WORDS];
    bool fresh = !pages->versions[page];
    uint32_t value = stamp(pages, page);

    /* A spare word goes first, so that a writing touch is one write fault, not a read fault too. */
    if (write || fresh)
        words[1] = value;
    for (uint32_t i = 0; i < PAGE_WORDS; i += STRIDE)
        expect(&words[i], fresh ? 0 : value + i);
    if (!write && !fresh)
        return;
    pages->versions[page] = (uint8_t)(pages->versions[page] % UINT8_MAX + 1);
    value = stamp(pages, page);
    for (uint32_t i = 0; i < PAGE_WORDS; i += STRIDE)
        words[i] = value + i;
}

void pages_check_all(struct pages *pages)
{
    for (uint32_t page = 0; page < pages->count; page++)
        if (pages->versions[page])
            pages_touch(pages, page, false);
}
