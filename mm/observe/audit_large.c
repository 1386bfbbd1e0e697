/* The audit of large pages: regions, directory entries, pages and the reserve must all agree. */
#include "kernel/base/sched.h"
#include "lib/string.h"
#include "mm/large/large.h"
#include "mm/large/page.h"
#include "mm/observe/check.h"
#include "mm/pagetable.h"

/* What the walk over the address spaces adds up. */
static struct {
    const struct large_page *page_in[MAX_LARGE_FRAMES];
    uint32_t users[MAX_LARGE_FRAMES];
    uint32_t promised;
} seen;

static void check_entry(uint32_t entry, const struct region *region, const struct large_page *page,
                        vaddr_t address)
{
    bool shared = region->flags & VM_REGION_SHARED;

    CHECK(page_down(entry) == large_frame_address(page->frame), "large page", address);
    CHECK(!(entry & PTE_PRESENT) || region_allows(region, false), "large page", address);
    CHECK(!(entry & PTE_WRITABLE) || region_allows(region, true), "large page", address);
    CHECK(!(entry & PTE_WRITABLE) || shared || page->users == 1, "large page", address);
}

/* A page that several spaces have is counted in the first of them. */
static bool is_first_user(const struct large_space *large, const struct large_page *page)
{
    for (const struct list *link = large_spaces.next; page->users > 1 && link != &large->link;
         link = link->next)
        for (uint32_t slot = 0; slot < LARGE_SLOTS; slot++)
            if (container_of(link, struct large_space, link)->pages[slot] == page)
                return false;
    return true;
}

static void check_slot(const struct large_space *large, uint32_t slot)
{
    vaddr_t address = slot * LARGE_PAGE_SIZE;
    const struct large_page *page = large->pages[slot];
    const struct region *region = region_find(&large->space->regions, address);
    uint32_t entry = large_entry(large->space, slot);

    CHECK(!page || region_is_large(region), "large page", address);
    CHECK(!entry || large_page_is_filled(page), "large page", address);
    CHECK(!region_is_large(region) || !directory_table(large->space, address), "large page",
          address);
    if (page && page->promised)
        seen.promised += is_first_user(large, page);
    if (!large_page_is_filled(page) || !region)
        return;
    CHECK(!page->promised, "large page", address);
    CHECK(!seen.page_in[page->frame] || seen.page_in[page->frame] == page, "large page", address);
    seen.page_in[page->frame] = page;
    seen.users[page->frame]++;
    if (entry)
        check_entry(entry, region, page, address);
}

static void check_regions(const struct space *space)
{
    for_each_region (region, space)
        if (region_is_large(region)) {
            CHECK(large_space_of(space) && !(region->flags & VM_REGION_LOCKED), "large region",
                  region->start);
            CHECK((region->start | region->end) % LARGE_PAGE_SIZE == 0, "large region",
                  region->start);
        }
}

void audit_large(void)
{
    memset(&seen, 0, sizeof seen);
    list_for_each (struct task, task, &all_tasks, all)
        if (task->space)
            check_regions(task->space);
    list_for_each (struct large_space, large, &large_spaces, link)
        for (uint32_t slot = 0; slot < LARGE_SLOTS; slot++)
            check_slot(large, slot);
    for (uint32_t frame = 0; frame < large_reserve.count; frame++) {
        const struct large_page *page = seen.page_in[frame];

        CHECK(bitmap_has(&large_reserve.free, frame) == !page, "large frame", frame);
        CHECK(!page || page->users == seen.users[frame], "large frame", frame);
    }
    CHECK(seen.promised == large_reserve.promised && seen.promised <= large_reserve.free.members,
          "promised large frames", seen.promised);
}
