/* A program that is larger than memory goes through its pages. Filling them is not counted. */
#include "user/experiment/experiment.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))

enum order {
    FORWARD,
    BACKWARD,
    SCATTERED
};

static const char *const orders[] = {"forward", "backward", "random", NULL};

/* In the order of MADV_NORMAL, MADV_RANDOM and MADV_SEQUENTIAL, which are 0, 1 and 2. */
static const char *const advices[] = {"normal", "random", "sequential", NULL};

static unsigned order, advice;
static uint64_t pages = 2048, touches = 4096, writes = 25;
static bool json;

static const struct usage usage = {
    .about = "touch: fill some pages, then touch them in some order, and report the cost and\n"
             "how many of the prepaged pages were used.",
    .options =
        (const struct option[]){
            {"order", 'o', "NAME", "forward, backward or random (forward)", .choice = &order,
             .choices = orders},
            {"advice", 'a', "NAME", "for madvise: normal, random or sequential (normal)",
             .choice = &advice, .choices = advices},
            {"pages", 0, "N", "how many (2048)", .number = &pages, .min = 1, .max = 500000},
            {"touches", 't', "N", "how many (4096)", .number = &touches, .min = 1},
            {"writes", 'w', "PERCENT", "touches that write (25)", .number = &writes, .max = 100},
            {"json", 0, NULL, "report as a JSON object", .flag = &json},
            {0},
        },
};

static void touch_all(volatile uint32_t *words)
{
    uint32_t seed = 1, count = (uint32_t)pages;

    for (uint64_t n = 0; n < touches; n++) {
        uint32_t turn = (uint32_t)(n % count), any = random_below(&seed, count);
        uint32_t page = order == FORWARD ? turn : order == BACKWARD ? count - 1 - turn : any;

        if (random_below(&seed, 100) < writes)
            words[page * PAGE_WORDS + 1]++;
        if (words[page * PAGE_WORDS] != scramble(page + 1))
            die(EXIT_FAILED, "wrong data in page %u", page);
    }
}

int touch_main(char **argv)
{
    parse_options(&usage, argv);

    volatile uint32_t *words = allocate_pages((size_t)pages * PAGE_SIZE);
    struct vm_stats before, after;

    for (uint32_t page = 0; page < pages; page++)
        words[page * PAGE_WORDS] = scramble(page + 1);
    check((int)syscall(SYS_madvise, words, pages * PAGE_SIZE, advice), "madvise");
    vmctl(VMCTL_STATS, 0, 0, &before, sizeof before);

    struct cost start = cost_now();
    touch_all(words);

    struct cost cost = cost_since(start);
    vmctl(VMCTL_STATS, 0, 0, &after, sizeof after);

    uint64_t prepaged = after.events[EVENT_PREPAGE] - before.events[EVENT_PREPAGE];
    uint64_t used = after.events[EVENT_PREPAGE_USED] - before.events[EVENT_PREPAGE_USED];
    if (json) {
        printf("{\"version\": 1, \"prepaged\": %llu, \"prepaged_used\": %llu, ", prepaged, used);
        cost_print_json(&cost);
        puts("}");
    } else {
        cost_print(STDOUT, orders[order], &cost);
        printf("%llu pages were prepaged, and %llu were used\n", prepaged, used);
    }
    return 0;
}
