/* What /proc says about NUMA nodes. */
#include "mm/numa/numa.h"

#include "kernel/fs/proc/text.h"
#include "lib/macros.h"
#include "mm/large/large.h"
#include "mm/pagetable.h"

/* A region's pages that are in frames. In a large region, each is 4 MiB. */
struct tally {
    uint32_t pages, anonymous, dirty, most_users, swap_cached, referenced;
    uint32_t on_node[MAX_NODES];
};

static void tally_small_pages(const struct space *space, const struct region *region,
                              struct tally *tally)
{
    vaddr_t address = region->start;

    for (const pte_t *pte; (pte = pagetable_next(space, &address, region->end));) {
        const struct frame *frame = pte_frame(pte);
        uint32_t users = 0;

        if (!frame)
            continue;
        for_each_mapping (link, frame)
            users++;
        tally->pages++;
        tally->anonymous += !frame->object;
        tally->dirty += (mappings_bits(frame) & PTE_DIRTY) != 0;
        tally->referenced += (mappings_bits(frame) & PTE_ACCESSED) != 0;
        tally->most_users = MAX(tally->most_users, users);
        tally->swap_cached += frame->slot != NO_SLOT;
        tally->on_node[frame_node(frame)]++;
    }
}

/* A large page has no other copy, so it always counts as dirty. */
static void tally_large_pages(const struct space *space, const struct region *region,
                              struct tally *tally)
{
    for (vaddr_t address = region->start; address < region->end; address += LARGE_PAGE_SIZE) {
        struct large_status page = large_status(space, address);

        if (page.frame == NO_LARGE_FRAME)
            continue;
        tally->dirty = tally->referenced = ++tally->pages;
        tally->anonymous += !region->object;
        tally->most_users = MAX(tally->most_users, page.users);
        tally->on_node[large_frame_node(page.frame)]++;
    }
}

static void print_nodes(struct text *text, const char *before, node_set set)
{
    char list[NODE_SET_TEXT];

    node_set_format(set, list, sizeof list);
    text_print(text, "%s%s", before, list);
}

static void print_placement(struct text *text, union placement placement)
{
    static const char *const modes[MPOL_MAX] = {
        [MPOL_DEFAULT] = "default", [MPOL_PREFERRED] = "prefer",
        [MPOL_BIND] = "bind",       [MPOL_INTERLEAVE] = "interleave",
        [MPOL_LOCAL] = "local",     [MPOL_PREFERRED_MANY] = "prefer (many)"};
    const char *numbering = placement.mode & MPOL_F_STATIC_NODES     ? "=static"
                            : placement.mode & MPOL_F_RELATIVE_NODES ? "=relative"
                                                                     : "";

    text_print(text, "%s%s", modes[placement_mode(placement)], numbering);
    if (placement.mode & MPOL_F_NUMA_BALANCING)
        text_print(text, "%cbalancing", *numbering ? '|' : '=');
    if (placement.nodes)
        print_nodes(text, ":", placement.nodes);
}

/* The line is split at blanks and at equals signs, so those are written in octal. */
static void print_file(struct text *text, const char *path)
{
    text_print(text, " file=");
    for (; *path; path++)
        if (*path == ' ' || *path == '\t' || *path == '\n' || *path == '=')
            text_print(text, "\\0%u%u", *path / 8U, *path % 8U);
        else
            text_add(text, path, 1);
}

static void print_backing(struct text *text, const struct region *region)
{
    if (region_is_large(region)) {
        print_file(text, LARGE_REGION_NAME);
        text_print(text, " huge");
    } else if (object_is_file(region->object)) {
        print_file(text, path_of_entry(entry_of(region->object)));
    } else if (region->object) {
        print_file(text, "/dev/zero (deleted)");
    } else if (region->flags & (VM_REGION_HEAP | VM_REGION_STACK)) {
        text_print(text, region->flags & VM_REGION_HEAP ? " heap" : " stack");
    }
}

static void print_tally(struct text *text, const struct tally *tally, uint32_t page_size)
{
    if (tally->anonymous)
        text_print(text, " anon=%u", tally->anonymous);
    if (tally->dirty)
        text_print(text, " dirty=%u", tally->dirty);
    if (tally->pages != tally->anonymous && tally->pages != tally->dirty)
        text_print(text, " mapped=%u", tally->pages);
    if (tally->most_users > 1)
        text_print(text, " mapmax=%u", tally->most_users);
    if (tally->swap_cached)
        text_print(text, " swapcache=%u", tally->swap_cached);
    if (tally->referenced < tally->pages)
        text_print(text, " active=%u", tally->referenced);
    for (uint32_t node = 0; node < settings.nodes; node++)
        if (tally->on_node[node])
            text_print(text, " N%u=%u", node, tally->on_node[node]);
    text_print(text, " kernelpagesize_kB=%u", page_size / 1024);
}

/* A record for each region, as in `maps`. */
void make_numa_maps(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct region *region = task->space ? region_above(&task->space->regions, wanted) : NULL;
    struct tally tally = {0};

    if (!region)
        return;
    if (region_is_large(region))
        tally_large_pages(task->space, region, &tally);
    else
        tally_small_pages(task->space, region, &tally);
    text_print(text, "%08x ", region->start);
    print_placement(text, numa_placement(task, region));
    print_backing(text, region);
    if (tally.pages)
        print_tally(text, &tally, region_page_size(region));
    text_print(text, "\n");
    text->next = region->end;
}

void print_allowed_nodes(struct text *text, const struct task *task)
{
    int digits = (int)(settings.nodes + 3) / 4;

    text_print(text, "Cpus_allowed:\t%0*x\n", digits, task->numa->cpus);
    print_nodes(text, "Cpus_allowed_list:\t", task->numa->cpus);
    text_print(text, "\nMems_allowed:\t%0*x\n", digits, all_nodes());
    print_nodes(text, "Mems_allowed_list:\t", all_nodes());
    text_print(text, "\n");
}
