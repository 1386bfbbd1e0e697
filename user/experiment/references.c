/*
 * What a reference costs under a policy. The pages are only read, so they stay zeros, and a fault
 * needs no I/O. What is left is the trap, the kernel's own work and the policy's.
 */
#include "user/experiment/experiment.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define MOST_PAGES 500000

static uint64_t pages = 128, frames = 64, references = 4000;
static const char *policy = "lru";
static bool json;

static const struct usage usage = {
    .about = "references: read pages at random, in a region with its own frames and policy,\n"
             "and report the cost. Filling the frames at the start is not counted.",
    .options =
        (const struct option[]){
            {"policy", 'p', "NAME", "for the region (lru)", .text = &policy},
            {"frames", 'f', "N", "for the region (64)", .number = &frames, .min = 1,
             .max = MOST_PAGES},
            {"pages", 0, "N", "in the region (128)", .number = &pages, .min = 1, .max = MOST_PAGES},
            {"references", 'n', "N", "how many (4000)", .number = &references, .min = 1},
            {"json", 0, NULL, "report as a JSON object", .flag = &json},
            {0},
        },
};

static uint64_t traps_on_hits(void)
{
    struct vm_stats stats;

    vmctl(VMCTL_STATS, 0, 0, &stats, sizeof stats);
    return stats.events[EVENT_WATCH_TRAP];
}

int references_main(char **argv)
{
    parse_options(&usage, argv);

    const volatile char *region = allocate_pages((size_t)pages * PAGE_SIZE);
    uint32_t seed = 1;

    give_policy(region, (uint32_t)pages, policy, (uint32_t)frames);
    for (uint32_t page = 0; page < pages && page < frames; page++)
        (void)region[page * PAGE_SIZE];

    uint64_t traps = traps_on_hits();
    struct cost start = cost_now();
    for (uint64_t left = references; left; left--)
        (void)region[random_below(&seed, (uint32_t)pages) * PAGE_SIZE];

    struct cost cost = cost_since(start);
    traps = traps_on_hits() - traps;
    if (json) {
        printf("{\"version\": 1, \"references\": %llu, \"traps\": %llu, ", references, traps);
        cost_print_json(&cost);
        puts("}");
    } else {
        printf("%s: %llu references of %llu ns each, with %u faults and %llu traps on hits\n",
               policy, references, cost.elapsed_ns / references, cost.faults, traps);
    }
    return 0;
}
