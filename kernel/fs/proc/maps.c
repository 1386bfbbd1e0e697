/* /proc/PID/maps, smaps and pagemap: a process's regions, and where their pages are. */
#include "kernel/base/log.h"
#include "kernel/fs/entry.h"
#include "kernel/fs/proc/pages.h"
#include "kernel/fs/proc/proc.h"
#include "kernel/fs/proc/text.h"
#include "lib/string.h"
#include "mm/large/large.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

#define NAME_COLUMN 49
#define SIZE_COLUMN 24

/* Shared memory that is swapped out has an empty PTE: its object holds the slot. */
static slot_t slot_in_object(const struct region *region, vaddr_t address)
{
    const struct object_page *page = object_find(region->object, region_index(region, address));

    return page ? page->slot : NO_SLOT;
}

static uint32_t count_mappings(const struct frame *frame)
{
    uint32_t count = 0;

    for_each_mapping (link, frame)
        count++;
    return count;
}

static void count_resident(const pte_t *pte, const struct frame *frame, struct page_counts *counts)
{
    uint32_t users = count_mappings(frame), bits = mappings_bits(frame);

    ASSERT(users); /* `pte` is one of them */
    counts->resident++;
    counts->resident_share += PAGE_SIZE / users;
    counts->by_use[users > 1][(bits & PTE_DIRTY) != 0]++;
    counts->referenced += (bits & PTE_ACCESSED) != 0;
    counts->anonymous += !frame->object;
    counts->shared_memory += frame->object && !object_on_ramdisk(frame->object, frame->index);
    counts->locked += pte_has(pte, PTE_LOCKED);
}

static void count_large(struct large_status page, struct page_counts *counts)
{
    if (page.frame != NO_LARGE_FRAME)
        counts->large[page.users > 1] += LARGE_PAGE_SIZE / PAGE_SIZE;
}

void count_pages(const struct space *space, const struct region *region, struct page_counts *counts)
{
    vaddr_t address = region->start;

    for (; region_is_large(region) && address < region->end; address += LARGE_PAGE_SIZE)
        count_large(large_status(space, address), counts);
    for (const pte_t *pte; (pte = pagetable_next(space, &address, region->end));) {
        if (pte_frame(pte)) {
            count_resident(pte, pte_frame(pte), counts);
        } else if (pte_slot(pte)) {
            counts->swapped++;
            counts->swapped_share += PAGE_SIZE / swap_holders(pte_slot(pte));
        }
    }
    if (region->object && region->flags & VM_REGION_SHARED)
        for (address = region->start; address < region->end; address += PAGE_SIZE)
            counts->swapped += slot_in_object(region, address) != NO_SLOT;
}

/* maps and smaps have a record for each region, and `wanted` is an address. */

static const struct region *print_region(struct text *text, const struct task *task, vaddr_t wanted)
{
    const struct region *region = task->space ? region_above(&task->space->regions, wanted) : NULL;

    if (!region)
        return NULL;

    const struct object *object = region->object;
    const struct entry *file = object_is_file(object) ? entry_of(object) : NULL;
    const char *name = region->flags & VM_REGION_STACK  ? "[stack]"
                       : region->flags & VM_REGION_HEAP ? "[heap]"
                       : region_is_large(region)        ? LARGE_REGION_NAME
                       : object                         ? "/dev/zero (deleted)"
                                                        : NULL;

    text_print(
        text, "%08x-%08x %c%c%c%c %08llx 00:%02x %u ", region->start, region->end,
        region->protection & PROT_READ ? 'r' : '-', region->protection & PROT_WRITE ? 'w' : '-',
        region->protection & PROT_EXEC ? 'x' : '-', region->flags & VM_REGION_SHARED ? 's' : 'p',
        object ? (unsigned long long)region->offset * PAGE_SIZE : 0, object ? FILES_DEVICE : 0,
        file     ? file->inode
        : object ? physical_address(object)
                 : 0);
    if (name)
        text_print(text, "%*s%s", NAME_COLUMN - (int)text->size, "", file ? "" : name);
    if (file)
        text_path(text, file);
    text_print(text, "\n");
    text->next = region->end;
    return region;
}

void make_maps(struct text *text, const struct task *task, uint32_t wanted)
{
    print_region(text, task, wanted);
}

static void print_flags(struct text *text, const struct region *region)
{
    text_print(
        text, "VmFlags: %s%s%s%smr %sme %s%s%s%s%s\n", region->protection & PROT_READ ? "rd " : "",
        region->protection & PROT_WRITE ? "wr " : "", region->protection & PROT_EXEC ? "ex " : "",
        region->flags & VM_REGION_SHARED ? "sh " : "",
        region->flags & REGION_NEVER_WRITABLE ? "" : "mw ",
        region->flags & VM_REGION_STACK ? "gd " : "", region->flags & VM_REGION_LOCKED ? "lo " : "",
        region->flags & REGION_NOT_FORKED ? "dc " : "", region_is_large(region) ? "ht " : "",
        region->flags & REGION_WIPED_BY_FORK ? "wf " : "");
}

void make_smaps(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct region *region = print_region(text, task, wanted);
    struct page_counts counts = {0};

    if (!region)
        return;
    count_pages(task->space, region, &counts);
    text_size(text, "Size", SIZE_COLUMN, KIB(region_pages(region)));
    text_size(text, "KernelPageSize", SIZE_COLUMN, region_page_size(region) / 1024);
    text_size(text, "MMUPageSize", SIZE_COLUMN, region_page_size(region) / 1024);
    text_size(text, "Rss", SIZE_COLUMN, KIB(counts.resident));
    text_size(text, "Pss", SIZE_COLUMN, (uint32_t)(counts.resident_share / 1024));
    text_size(text, "Shared_Clean", SIZE_COLUMN, KIB(counts.by_use[true][false]));
    text_size(text, "Shared_Dirty", SIZE_COLUMN, KIB(counts.by_use[true][true]));
    text_size(text, "Private_Clean", SIZE_COLUMN, KIB(counts.by_use[false][false]));
    text_size(text, "Private_Dirty", SIZE_COLUMN, KIB(counts.by_use[false][true]));
    text_size(text, "Referenced", SIZE_COLUMN, KIB(counts.referenced));
    text_size(text, "Anonymous", SIZE_COLUMN, KIB(counts.anonymous));
    text_size(text, "AnonHugePages", SIZE_COLUMN, 0);
    text_size(text, "Shared_Hugetlb", SIZE_COLUMN, KIB(counts.large[true]));
    text_size(text, "Private_Hugetlb", SIZE_COLUMN, KIB(counts.large[false]));
    text_size(text, "Swap", SIZE_COLUMN, KIB(counts.swapped));
    text_size(text, "SwapPss", SIZE_COLUMN, (uint32_t)(counts.swapped_share / 1024));
    text_size(text, "Locked", SIZE_COLUMN, KIB(counts.locked));
    print_flags(text, region);
}

/* pagemap has 64 bits for each page of the address space. The low ones are a frame or a slot. */

#define PAGEMAP_EXCLUSIVE  (1ULL << 56)
#define PAGEMAP_FILE       (1ULL << 61)
#define PAGEMAP_SWAPPED    (1ULL << 62)
#define PAGEMAP_PRESENT    (1ULL << 63)
#define PAGEMAP_SLOT_SHIFT 5 /* the bits below say which swap area */

static uint64_t pagemap_entry(const struct space *space, vaddr_t address)
{
    const pte_t *pte = directory_find(space, address);
    const struct frame *frame = pte ? pte_frame(pte) : NULL;
    const struct large_status large = large_status(space, address);

    if (large.frame != NO_LARGE_FRAME)
        return PAGEMAP_PRESENT | (large.users > 1 ? 0 : PAGEMAP_EXCLUSIVE) |
               (large_frame_address(large.frame) + address % LARGE_PAGE_SIZE) / PAGE_SIZE;
    if (frame)
        return PAGEMAP_PRESENT | (frame->object ? PAGEMAP_FILE : 0) |
               (mappings_besides(frame, pte) ? 0 : PAGEMAP_EXCLUSIVE) |
               frame_address(frame) / PAGE_SIZE;
    return pte && pte_slot(pte) ? PAGEMAP_SWAPPED | pte_slot(pte) << PAGEMAP_SLOT_SHIFT : 0;
}

int pagemap_read(const struct task *task, uint64_t position, void *buffer, uint32_t size)
{
    uint64_t page = position / sizeof(uint64_t), entry;
    uint32_t done = 0;

    if (position % sizeof entry || size % sizeof entry)
        return -EINVAL;
    for (; task->space && done < size && page < USER_END / PAGE_SIZE; done += sizeof entry) {
        entry = pagemap_entry(task->space, (vaddr_t)page++ * PAGE_SIZE);
        memcpy((char *)buffer + done, &entry, sizeof entry);
    }
    return (int)done;
}
