#include "mm/observe/audit_files.h"

#include "kernel/base/log.h"
#include "mm/object.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

#define MOST_PRINTED 20

static uint32_t problems;

#define EXPECT(condition, file)                                                                    \
    do {                                                                                           \
        if (!(condition) && ++problems <= MOST_PRINTED)                                            \
            log_line("audit: file %s: expected %s", (file)->name, #condition);                     \
    } while (0)

static void check_file(const struct object *file)
{
    uint32_t stored = 0;

    EXPECT(file->ramdisk_size <= file->size, file);
    EXPECT(page_up(file->size) / PAGE_SIZE <= file->entries && file->pages <= file->entries, file);
    EXPECT(file->entries <= file->capacity, file);
    for (uint32_t index = 0; index < file->entries; index++) {
        const struct object_page *page = object_find(file, index);

        if (!page || (!page->frame && !page->slot))
            continue;
        EXPECT(!page->frame || (page->frame->object == file && page->frame->index == index), file);
        EXPECT(!page->slot || (!page->frame && !object_on_ramdisk(file, index)), file);
        stored += !object_on_ramdisk(file, index);
    }
    EXPECT(stored == file->stored, file);
}

/* Truncation must have removed every page beyond the file's end, private copies too. */
static void check_mapping(const struct space *space, const struct region *region)
{
    const struct object *file = region->object;
    vaddr_t address = region->start;

    EXPECT(file->users > 0, file);
    for (const pte_t *pte; (pte = pagetable_next(space, &address, region->end));)
        EXPECT(region_index(region, pte_address(pte)) < file->entries, file);
}

uint32_t audit_files(void)
{
    uint32_t stored = 0;

    problems = 0;
    list_for_each (struct object, file, &all_files, link) {
        check_file(file);
        stored += file->stored;
    }
    if (stored != file_pages && ++problems)
        log_line("audit: files store %u pages, but %u are counted", stored, file_pages);
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        for_each_region (region, task->space)
            if (object_is_file(region->object))
                check_mapping(task->space, region);
    }
    return problems;
}

void audit_tally_files(int change)
{
    list_for_each (struct object, file, &all_files, link)
        for (uint32_t index = 0; index < file->entries; index++) {
            const struct object_page *page = object_find(file, index);

            if (page && page->slot)
                swap_area.slots[page->slot].holders += (uint32_t)change;
        }
}
