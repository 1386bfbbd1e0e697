/*
 * The least number of frames that a process can run in is set by the instruction set. Here one MOVS
 * lies across two pages, and so do the two bytes that it reads and the two that it writes:
 *
 *     page     0      1      2      3      4      5
 *           |     mo|vs   |      s|rc   |      d|st    |
 *
 * The instruction starts again after each fault, so it needs all six pages at the same time.
 */
#include "lib/string.h"
#include "user/experiment/experiment.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define PAGES 6

static uint64_t only_frames;
static const char *policy = "fifo";
static bool json;

static const struct usage usage = {
    .about = "movs: run one instruction that uses six pages, in a region of 1 to 7 frames.\n"
             "With too few it faults again and again, until the kernel notices and lends it\n"
             "the rest. To watch that: explain experiment movs --frames 5",
    .options =
        (const struct option[]){
            {"frames", 'f', "N", "try only this number", .number = &only_frames, .min = 1,
             .max = 100},
            {"policy", 'p', "NAME", "for the region (fifo)", .text = &policy},
            {"json", 0, NULL, "report as JSON, an object a line", .flag = &json},
            {0},
        },
};

static uint32_t count_resident(const char *region)
{
    struct vm_page pages[PAGES];
    uint32_t resident = 0;

    check(vmctl(VMCTL_PAGES, 0, (uintptr_t)region, pages, sizeof pages), "cannot see the pages");
    for (int i = 0; i < PAGES; i++)
        resident += (pages[i].flags & VM_PAGE_RESIDENT) != 0;
    return resident;
}

/* Returns the number of faults. */
static uint32_t run_movs(const char *code, const char *from, char *to)
{
    struct cost start = cost_now();

    __asm__ volatile("call *%2" : "+S"(from), "+D"(to) : "r"(code) : "memory");
    return cost_since(start).faults;
}

static void try_with(uint32_t frames)
{
    static const char movsw_and_return[] = {'\x66', '\xa5', '\xc3'};
    char *region = allocate_pages(PAGES * PAGE_SIZE);
    char *code = region + PAGE_SIZE - 1, *from = code + 2 * PAGE_SIZE, *to = from + 2 * PAGE_SIZE;

    memcpy(code, movsw_and_return, sizeof movsw_and_return);
    memcpy(from, "ok", sizeof "ok");
    check(mprotect(region, 2 * PAGE_SIZE, PROT_READ | PROT_EXEC), "cannot make the code runnable");
    run_movs(code, from, (char[2]){0}); /* so that only the region's pages fault next time */
    syscall(SYS_madvise, region, PAGES * PAGE_SIZE, MADV_PAGEOUT);
    give_policy(region, PAGES, policy, frames);

    uint32_t faults = run_movs(code, from, to), held = count_resident(region);
    uint32_t lent = held > frames ? held - frames : 0;
    if (memcmp(to, "ok", 2) != 0)
        die(EXIT_FAILED, "the instruction copied the wrong bytes");
    if (json)
        printf("{\"version\": 1, \"frames\": %u, \"faults\": %u, \"lent\": %u}\n", frames, faults,
               lent);
    else if (lent)
        printf("frames=%u: %2u faults, again and again, until the kernel lent it %u more\n", frames,
               faults, lent);
    else
        printf("frames=%u: %2u faults, one for each page\n", frames, faults);
    munmap(region, PAGES * PAGE_SIZE);
}

int movs_main(char **argv)
{
    parse_options(&usage, argv);
    for (uint32_t frames = 1; !only_frames && frames <= PAGES + 1; frames++)
        try_with(frames);
    if (only_frames)
        try_with((uint32_t)only_frames);
    return 0;
}
