#include "mm/large/page.h"

#include "drivers/x86.h"

struct list large_spaces = LIST_INIT(large_spaces);
struct large_page lost_page = {.users = 1, .frame = NO_LARGE_FRAME}; /* so it is never freed */

struct large_space *large_space_of(const struct space *space)
{
    list_for_each (struct large_space, large, &large_spaces, link)
        if (large->space == space)
            return large;
    return NULL;
}

struct large_space *large_space_make(struct space *space)
{
    struct large_space *large = large_space_of(space);

    if (!large && (large = heap_alloc_zeroed(sizeof *large))) {
        large->space = space;
        list_append(&large_spaces, &large->link);
    }
    return large;
}

struct large_page *large_page_create(void)
{
    struct large_page *page = heap_alloc(sizeof *page);

    if (page)
        *page = (struct large_page){.frame = NO_LARGE_FRAME};
    return page;
}

static void release(struct large_page *page, const struct space *user)
{
    if (page->owner == user)
        page->owner = NULL;
    if (--page->users)
        return;
    if (large_page_is_filled(page))
        reserve_give_back(page->frame);
    large_reserve.promised -= page->promised;
    heap_free(page, sizeof *page);
}

void large_page_put(struct large_space *large, uint32_t slot, struct large_page *page)
{
    struct large_page *old = large->pages[slot];

    large_entry_clear(large->space, slot, WHOLE_ENTRY);
    large->pages[slot] = page;
    if (page)
        page->users++;
    if (old)
        release(old, large->space);
}

uint32_t large_entry(const struct space *space, uint32_t slot)
{
    return space->directory[slot] & PDE_LARGE ? space->directory[slot] : 0;
}

void large_entry_write(struct space *space, uint32_t slot, uint32_t entry)
{
    space->directory[slot] = entry;
    if (space == active_space)
        cpu_invlpg(slot * LARGE_PAGE_SIZE); /* one address flushes the whole large page */
}

void large_entry_clear(struct space *space, uint32_t slot, uint32_t bits)
{
    if (large_entry(space, slot) & bits)
        large_entry_write(space, slot, large_entry(space, slot) & ~bits);
}
