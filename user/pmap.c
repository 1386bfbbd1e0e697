#include "lib/abi/numa.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/monitor.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define ROW_PAGES       64U
#define LARGE_PAGE_SIZE (4U << 20)

static bool list_pages, regions_only;
static uint32_t node_count, frames;

static const struct usage usage = {
    .operands = "[PID]",
    .about = "Show a process's regions and the state of each page. The default is pmap itself.",
    .options =
        (const struct option[]){
            {"pages", 'p', NULL, "a line for each loaded page: PTE, frame and slot",
             .flag = &list_pages},
            {"regions", 'r', NULL, "only the regions", .flag = &regions_only},
            {0},
        },
    .max_operands = 1,
};

/* Up to ROW_PAGES neighbouring pages of a region. */
struct row {
    uint32_t address, count;
    struct vm_page pages[ROW_PAGES];
};

static uint32_t page_size(const struct vm_region *region)
{
    return region->flags & VM_REGION_LARGE ? LARGE_PAGE_SIZE : PAGE_SIZE;
}

/* Moves to the next row; start with the region's address and a count of 0. */
static bool next_row(uint32_t pid, const struct vm_region *region, struct row *row)
{
    uint32_t size = page_size(region);

    row->address += row->count * size;

    /* The kernel describes 4 KiB at a time, so we ask about each large page by itself. */
    uint32_t wanted = MIN(ROW_PAGES, (region->end - row->address) / size);
    uint32_t at_once = size == PAGE_SIZE ? wanted : 1;
    for (row->count = 0; row->count < wanted; row->count += at_once)
        if (vmctl(VMCTL_PAGES, pid, row->address + row->count * size, &row->pages[row->count],
                  at_once * sizeof *row->pages) <= 0)
            break; /* the process has ended meanwhile */
    return row->count;
}

static const char *region_name(struct vm_region *region)
{
    if (region->flags & VM_REGION_STACK)
        return "[stack]";
    if (region->flags & VM_REGION_HEAP)
        return "[heap]";
    return *region->file ? make_printable(region->file) : "[anonymous]";
}

static void print_region(uint32_t pid, struct vm_region *region)
{
    unsigned resident = 0, swapped = 0;

    for (struct row row = {.address = region->start}; next_row(pid, region, &row);) {
        for (uint32_t i = 0; i < row.count; i++) {
            resident += !!(row.pages[i].flags & VM_PAGE_RESIDENT);
            swapped += !!(row.pages[i].flags & VM_PAGE_SWAPPED);
        }
    }
    printf("%08x-%08x %c%c%c%c %6u %6u %6u  %s%s%s%s", region->start, region->end,
           region->protection & PROT_READ ? 'r' : '-', region->protection & PROT_WRITE ? 'w' : '-',
           region->protection & PROT_EXEC ? 'x' : '-', region->flags & VM_REGION_SHARED ? 's' : 'p',
           (region->end - region->start) / page_size(region), resident, swapped,
           region_name(region), region->flags & VM_REGION_LARGE ? ", 4 MiB pages" : "",
           region->flags & VM_REGION_LOCKED ? ", locked" : "",
           region->flags & VM_REGION_WATCHED ? ", watched" : "");
    if (*region->policy)
        printf(", %s in %u frames", region->policy, region->frames);
    putchar('\n');
}

static char page_letter(uint32_t flags)
{
    if (flags & (VM_PAGE_RESIDENT | VM_PAGE_BUSY))
        return resident_letter(flags);
    return flags & VM_PAGE_SWAPPED ? 's' : '.';
}

static void print_repeats(unsigned rows, const char *letters)
{
    if (rows)
        printf("%10s the same for %zu more pages\n", "", rows * strlen(letters));
}

/* A letter for each page. A run of equal rows takes two lines however long it is. */
static void draw_pages(uint32_t pid, const struct vm_region *region)
{
    char previous[ROW_PAGES + 1] = "";
    unsigned repeats = 0;

    for (struct row row = {.address = region->start}; next_row(pid, region, &row);) {
        char letters[ROW_PAGES + 1] = "";

        for (uint32_t i = 0; i < row.count; i++)
            letters[i] = page_letter(row.pages[i].flags);
        if (!strcmp(letters, previous)) {
            repeats++;
            continue;
        }
        print_repeats(repeats, previous);
        printf("  %08x %s\n", row.address, letters);
        memcpy(previous, letters, sizeof previous);
        repeats = 0;
    }
    print_repeats(repeats, previous);
}

static void print_page(uint32_t address, const struct vm_page *page)
{
    static const struct {
        uint32_t flag;
        const char *name;
    } flags[] = {
        {VM_PAGE_REFERENCED, "referenced"},
        {VM_PAGE_DIRTY, "dirty"},
        {VM_PAGE_WRITABLE, "writable"},
        {VM_PAGE_SHARED, "shared"},
        {VM_PAGE_LOCKED, "locked"},
        {VM_PAGE_BUSY, "busy"},
        {VM_PAGE_FILE, "file"},
    };
    bool large = page->flags & VM_PAGE_LARGE;

    printf("  %08x %s %08x", address, large ? "pde" : "pte", page->pte);
    if (page->frame != VM_NONE)
        printf(" %sframe %u", large ? "large " : "", page->frame);
    if (page->frame != VM_NONE && node_count > 1)
        printf(" node %u", large ? page->frame % node_count : page->frame * node_count / frames);
    if (page->slot != VM_NONE)
        printf(" slot %u", page->slot);
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (page->flags & flags[i].flag)
            printf(" %s", flags[i].name);
    putchar('\n');
}

static void print_pages(uint32_t pid, const struct vm_region *region)
{
    for (struct row row = {.address = region->start}; next_row(pid, region, &row);)
        for (uint32_t i = 0; i < row.count; i++)
            if (page_letter(row.pages[i].flags) != '.')
                print_page(row.address + i * page_size(region), &row.pages[i]);
}

/* The NUMA nodes share the frames equally, in order, and are dealt the large frames in turn. */
static void count_nodes(void)
{
    struct vm_stats stats;
    uint32_t set = 0;

    monitor_stats(&stats);
    frames = stats.frames;
    syscall(SYS_get_mempolicy, NULL, &set, 8 * sizeof set, NULL, MPOL_F_MEMS_ALLOWED);
    node_count = (uint32_t)__builtin_popcount(set);
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);

    uint32_t pid = (uint32_t)(argc ? parse_integer("PID", argv[0], 1, INT32_MAX) : getpid());
    struct vm_process process = {.pid = pid - 1};
    struct vm_region region = {0};

    if (!monitor_next_process(&process) || process.pid != pid)
        die(EXIT_FAILED, "%u: %s", pid, error_text(-ESRCH));
    count_nodes();
    printf("Process %u, %s\n", pid, make_printable(process.name));
    puts("ADDRESSES         MODE  PAGES    RES   SWAP  BACKED BY");
    while (vmctl(VMCTL_REGION, pid, region.end, &region, sizeof region) >= 0) {
        print_region(pid, &region);
        if (list_pages)
            print_pages(pid, &region);
        else if (!regions_only)
            draw_pages(pid, &region);
    }
    if (!list_pages && !regions_only)
        puts("c clean  d dirty  C D referenced too  * in transit  s on swap  . not loaded");
    return 0;
}
