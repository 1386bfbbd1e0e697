/*
 * The same work in 4 KiB pages and in 4 MiB pages. The program's data is a number of pieces. It
 * fills them, reads them at random, and reports what that cost in faults, page tables and memory.
 */
#include "user/lib/cost.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define LARGE_PAGE (4U << 20)
#define LINE       64 /* one word of each cache line stands for the whole line */

static const char *const layouts[] = {"dense", "sparse", NULL};
static const char *const page_sizes[] = {"4K", "4M", NULL};

static const struct layout {
    uint32_t pieces, piece_size, distance;
} shapes[] = {{1, 15000000, 0}, {8, 6400, LARGE_PAGE}};

static uint64_t reads = 100000;
static bool json;

static const struct usage usage = {
    .operands = "dense|sparse 4K|4M",
    .about = "Fill some data and read it at random, in pages of 4 KiB or of 4 MiB. `dense` is one\n"
             "array of 15,000,000 bytes. `sparse` is eight of 6,400 bytes that lie 4 MiB apart.\n"
             "Boot with hugepages=8 frames=4096.",
    .options =
        (const struct option[]){
            {"reads", 'r', "N", "how many (100000)", .number = &reads, .max = UINT32_MAX},
            {"json", 0, NULL, "report as a JSON object", .flag = &json},
            {0},
        },
    .min_operands = 2,
    .max_operands = 2,
};

static struct layout shape;
static char *memory;

static volatile uint32_t *line(uint32_t piece, uint32_t offset)
{
    return (uint32_t *)(memory + piece * shape.distance + offset);
}

static void fill(void)
{
    for (uint32_t piece = 0; piece < shape.pieces; piece++)
        for (uint32_t offset = 0; offset < shape.piece_size; offset += LINE)
            *line(piece, offset) = piece + offset;
}

static void read_at_random(void)
{
    for (uint32_t seed = 0, left = (uint32_t)reads; left; left--) {
        uint32_t piece = left % shape.pieces;
        uint32_t offset = random_below(&seed, shape.piece_size / LINE) * LINE;

        if (*line(piece, offset) != piece + offset)
            die(EXIT_FAILED, "wrong data in piece %u at offset %u", piece, offset);
    }
}

/* Both page sizes get the same addresses, so that only the size differs. */
static void map_memory(uint32_t size, bool large)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE | (large ? MAP_HUGETLB : 0);

    memory = mmap((void *)0x40000000, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (large && mmap_error(memory) == -ENOMEM)
        die(EXIT_FAILED, "this needs %u free large frames: boot with hugepages=%u",
            size / LARGE_PAGE, size / LARGE_PAGE);
    check(mmap_error(memory), "mmap");
}

struct holdings {
    uint32_t faults, table_bytes, held_bytes;
};

static struct holdings holdings(uint32_t size)
{
    struct holdings now = {.faults = cost_now().faults};
    struct vm_process self;

    check(vmctl(VMCTL_PROCESS, 0, 0, &self, sizeof self), "vmctl");
    now.table_bytes = self.tables * PAGE_SIZE;
    for (uint32_t offset = 0; offset < size; offset += PAGE_SIZE) {
        struct vm_page page;

        check(vmctl(VMCTL_PAGES, 0, (uintptr_t)memory + offset, &page, sizeof page), "vmctl");
        now.held_bytes += page.flags & (VM_PAGE_RESIDENT | VM_PAGE_SWAPPED) ? PAGE_SIZE : 0;
    }
    return now;
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    shape = shapes[parse_choice("layout", argv[0], layouts)];

    uint32_t used = shape.pieces * shape.piece_size;
    uint32_t size = (shape.pieces - 1) * shape.distance + shape.piece_size;
    size = (size + LARGE_PAGE - 1) / LARGE_PAGE * LARGE_PAGE;
    map_memory(size, parse_choice("page size", argv[1], page_sizes));

    holdings(0); /* so that its own code has been faulted in */
    struct holdings before = holdings(0);
    fill();
    read_at_random();
    struct holdings after = holdings(size);

    uint32_t faults = after.faults - before.faults, tables = after.table_bytes - before.table_bytes;
    if (json)
        printf("{\"start\": %u, \"size\": %u, \"faults\": %u, \"table_bytes\": %u, "
               "\"held_bytes\": %u, \"used_bytes\": %u}\n",
               (uint32_t)memory, size, faults, tables, after.held_bytes, used);
    else
        printf("%u faults, %u bytes of page tables, %u bytes of memory of which %u are unused\n",
               faults, tables, after.held_bytes, after.held_bytes - used);
    return 0;
}
