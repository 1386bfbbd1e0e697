/* What the memory calls, fork and exit do to large pages. Their faults are in fault.c. */
#include "mm/large/large.h"

#include "lib/macros.h"
#include "mm/large/page.h"
#include "mm/pagetable.h"

static const struct region *region_of(const struct large_space *large, uint32_t slot)
{
    return region_find(&large->space->regions, slot * LARGE_PAGE_SIZE);
}

static void promise_frame(struct large_page *page)
{
    page->promised = true;
    large_reserve.promised++;
}

/* Makes pages for all the range's slots, or for none. */
static bool create_pages(struct large_page **pages, uint32_t count)
{
    for (uint32_t made = 0; made < count; made++)
        if (!(pages[made] = large_page_create())) {
            while (made--)
                heap_free(pages[made], sizeof **pages);
            return false;
        }
    return true;
}

/* The promises that would end if the range were unmapped, and the frames that would be freed. */
static uint32_t held_only_by(const struct large_space *large, vaddr_t start, vaddr_t end)
{
    uint32_t frames = 0;

    for (uint32_t slot = large_slot(start); slot < large_slot(end); slot++) {
        const struct large_page *page = large->pages[slot];

        frames += page && page->users == 1 && (page->promised || large_page_is_filled(page));
    }
    return frames;
}

int large_map(struct space *space, const struct region *model, bool promise)
{
    static struct large_page *fresh[LARGE_SLOTS]; /* too large for a kernel stack */
    struct large_space *large = large_space_make(space);
    uint32_t count = large_slot(model->end - model->start);

    if (!large ||
        (promise && count > reserve_available() + held_only_by(large, model->start, model->end)) ||
        !create_pages(fresh, count))
        return -ENOMEM;

    int error = space_map(space, model);
    for (uint32_t i = 0; i < count; i++) {
        if (error) {
            heap_free(fresh[i], sizeof **fresh);
            continue;
        }
        large_page_put(large, large_slot(model->start) + i, fresh[i]);
        if (promise)
            promise_frame(fresh[i]);
        if (promise && !(model->flags & VM_REGION_SHARED))
            fresh[i]->owner = space;
    }
    return error;
}

bool large_would_split(struct space *space, vaddr_t start, vaddr_t end)
{
    return large_space_of(space) && ((start % LARGE_PAGE_SIZE && large_holds(space, start)) ||
                                     (end % LARGE_PAGE_SIZE && large_holds(space, end)));
}

/* As for small pages, a right is taken away now, and a new right is added by the next fault. */
void large_update(struct space *space)
{
    struct large_space *large = large_space_of(space);

    for (uint32_t slot = 0; large && slot < LARGE_SLOTS; slot++) {
        if (!large->pages[slot])
            continue;

        const struct region *region = region_of(large, slot);
        if (!region_is_large(region))
            large_page_put(large, slot, NULL);
        else if (!region_allows(region, false))
            large_entry_clear(space, slot, PTE_PRESENT | PTE_WRITABLE);
        else if (!region_allows(region, true))
            large_entry_clear(space, slot, PTE_WRITABLE);
    }
}

int large_relocate(struct space *space, vaddr_t start, vaddr_t end, vaddr_t to)
{
    struct large_space *large = large_space_of(space);
    struct region model = *region_find(&space->regions, start);

    model.offset = region_index(&model, start);
    model.start = to;
    model.end = to + (end - start);

    int error = space_map(space, &model);
    if (error)
        return error;
    error = space_unmap(space, start, end);
    for (uint32_t slot = large_slot(start); slot < large_slot(end); slot++) {
        uint32_t target = slot - large_slot(start) + large_slot(to);

        large_page_put(large, target, NULL);
        if (!error) {
            large_entry_clear(space, slot, WHOLE_ENTRY);
            large->pages[target] = large->pages[slot];
            large->pages[slot] = NULL;
        }
    }
    if (error)
        space_unmap(space, model.start, model.end);
    return error;
}

static void unmap_everywhere(const struct large_page *page)
{
    list_for_each (struct large_space, user, &large_spaces, link)
        for (uint32_t slot = 0; slot < LARGE_SLOTS; slot++)
            if (user->pages[slot] == page)
                large_entry_clear(user->space, slot, WHOLE_ENTRY);
}

void large_discard(struct space *space, vaddr_t start, vaddr_t end, bool shared_too)
{
    struct large_space *large = large_space_of(space);

    if (!large)
        return;
    for (uint32_t slot = large_slot(start + LARGE_PAGE_SIZE - 1); slot < large_slot(end); slot++) {
        struct large_page *page = large->pages[slot];

        large_entry_clear(space, slot, WHOLE_ENTRY);
        if (!large_page_is_filled(page))
            continue;

        bool shared = region_of(large, slot)->flags & VM_REGION_SHARED;
        if (shared && !shared_too)
            continue;
        if (shared || (page->owner == space && page->users == 1)) { /* mmap's promise still holds */
            unmap_everywhere(page);
            reserve_give_back(page->frame);
            page->frame = NO_LARGE_FRAME;
            promise_frame(page);
        } else {
            large_page_put(large, slot, NULL);
        }
    }
}

/* As on Linux, a child is promised nothing for a private region, so fork never fails for frames. */
bool large_fork(struct space *parent, struct space *child)
{
    struct large_space *from = large_space_of(parent), *to = from ? large_space_make(child) : NULL;

    for (uint32_t slot = 0; to && slot < LARGE_SLOTS; slot++) {
        struct large_page *page = from->pages[slot];
        const struct region *region = page ? region_of(to, slot) : NULL;

        if (!region) /* also after MADV_DONTFORK */
            continue;

        bool shared = region->flags & VM_REGION_SHARED;
        if (!shared && !large_page_is_filled(page) && page != &lost_page)
            continue;
        large_page_put(to, slot, page);
        if (!shared)
            large_entry_clear(parent, slot, PTE_WRITABLE); /* copy on write */
        large_entry_write(child, slot, large_entry(parent, slot) & ~(PTE_ACCESSED | PTE_DIRTY));
    }
    return to || !from;
}

void large_leave(struct space *space)
{
    struct large_space *large = large_space_of(space);

    if (!large)
        return;
    for (uint32_t slot = 0; slot < LARGE_SLOTS; slot++)
        large_page_put(large, slot, NULL);
    list_remove(&large->link);
    heap_free(large, sizeof *large);
}

struct large_status large_status(const struct space *space, vaddr_t address)
{
    const struct large_space *large = address < USER_END ? large_space_of(space) : NULL;
    const struct large_page *page = large ? large->pages[large_slot(address)] : NULL;

    if (!large_page_is_filled(page))
        return (struct large_status){.frame = NO_LARGE_FRAME};
    return (struct large_status){page->frame, page->users, large_entry(space, large_slot(address))};
}

uint32_t large_count(const struct space *space, vaddr_t start, vaddr_t end)
{
    const struct large_space *large = large_space_of(space);
    uint32_t count = 0;

    if (large)
        for (uint32_t slot = large_slot(start); slot < large_slot(end); slot++)
            count += large_page_is_filled(large->pages[slot]);
    return count;
}

uint32_t large_size_in(const struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t pages = 0;

    if (large_space_of(space))
        for_each_region_in (region, space, start, end)
            if (region_is_large(region))
                pages += (MIN(region->end, end) - MAX(region->start, start)) / PAGE_SIZE;
    return pages;
}

bool large_migrate(const struct space *space, vaddr_t address, uint32_t node)
{
    struct large_page *page = large_space_of(space)->pages[large_slot(address)];
    uint32_t old_frame = page->frame;

    if (reserve_find(node) == NO_LARGE_FRAME)
        return false;
    page->frame = reserve_take(node);
    large_frame_copy(page->frame, old_frame);
    unmap_everywhere(page);
    reserve_give_back(old_frame);
    return true;
}

bool large_hide(struct space *space, vaddr_t address)
{
    bool written = large_status(space, address).entry & PTE_DIRTY;

    large_entry_clear(space, large_slot(address), PTE_PRESENT | PTE_DIRTY);
    return written;
}

bool large_reveal(struct space *space, vaddr_t address, bool write)
{
    uint32_t entry = large_status(space, address).entry;

    if (!entry || entry & PTE_PRESENT || (write && !(entry & PTE_WRITABLE)) ||
        !region_allows(region_find(&space->regions, address), write))
        return false;
    large_entry_write(space, large_slot(address), entry | PTE_PRESENT);
    return true;
}
