#include "user/thrash/plan.h"

#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/syscall.h"
#include "user/thrash/spin.h"

#define MAX_PROCESSES 1024
#define MAX_SIZE      (2ULL << 30)
#define MAX_TIME      (1000000 * SECOND)

static const char *const patterns[] = {"sequential", "loop", "random", "hot-cold", "phased", NULL};
static const char *sizes = "8M", *localities, *nices = "0";
static unsigned pattern = LOOP;
static uint64_t processes, writes = 25, seed = 1, touches, duration, compute, burst, pause, phase;
static bool json;

#define TIME(variable) .number = &(variable), .kind = QUANTITY_DURATION, .max = MAX_TIME

static const struct option options[] = {
    {"pattern", 'p', "NAME", "one of the above (loop)", .choice = &pattern, .choices = patterns},
    {"size", 's', "SIZE,...", "memory for each process (8M)", .text = &sizes},
    {"writes", 'w', "PERCENT", "touches that write; a page's first always does (25)",
     .number = &writes, .max = 100},
    {"processes", 'n', "N", "they take turns at a list's values (its length)", .number = &processes,
     .min = 1, .max = MAX_PROCESSES},
    {"touches", 't', "N", "stop after N each, then check every page (2-8 a page)",
     .number = &touches, .min = 1},
    {"duration", 'd', "TIME", "stop after this long instead, such as 30s", TIME(duration),
     .min = 1},
    {"compute", 'c', "TIME", "running time between touches, such as 100us (0)", .number = &compute,
     .kind = QUANTITY_DURATION, .max = 10 * SECOND},
    {"burst", 0, "TIME", "after each such stretch of running time...", TIME(burst)},
    {"pause", 0, "TIME", "...sleep for this long", TIME(pause)},
    {"locality", 'l', "SIZE,...", "for hot-cold and phased (an eighth of the size)",
     .text = &localities},
    {"phase", 0, "TIME", "running time in one locality (8 touches a page)", TIME(phase)},
    {"nice", 0, "N,...", "added to each process's nice value (0)", .text = &nices},
    {"seed", 0, "N", "which random choices (1)", .number = &seed, .max = UINT32_MAX},
    {"json", 0, NULL, "report as a JSON object", .flag = &json},
    {0},
};

static const struct usage usage = {
    .about = "Touch pages in a pattern, check their data each time, and report the cost.\n"
             "  sequential  4 touches to a page, then the next    random  any page\n"
             "  loop        1 touch to a page, in a cycle\n"
             "  hot-cold    90% of the touches within a locality, 10% outside it\n"
             "  phased      at random within a locality, which moves on after each phase",
    .options = options,
};

static unsigned list_length(const char *list)
{
    unsigned length = 1;

    for (; list && *list; list++)
        length += *list == ',';
    return length;
}

/* The value for process `index` from a list with commas. It lasts until the next call. */
static const char *list_item(const char *list, unsigned index)
{
    static char item[64];

    for (index %= list_length(list); index; index--)
        list = strchr(list, ',') + 1;

    const char *comma = strchr(list, ',');
    format(item, sizeof item, "%.*s", comma ? (int)(comma - list) : -1, list);
    return item;
}

static uint32_t parse_pages(const char *what, const char *text, uint64_t max)
{
    return (uint32_t)((parse_quantity(what, text, QUANTITY_SIZE, PAGE_SIZE, max) + PAGE_SIZE - 1) /
                      PAGE_SIZE);
}

/* Enough to come back to every page or locality. */
static uint64_t default_touches(uint64_t pages)
{
    if (duration)
        return UINT64_MAX;
    return pages * (pattern == LOOP || pattern == RANDOM ? 2 : 8);
}

static struct job plan_job(unsigned index, uint64_t spins)
{
    uint32_t pages = parse_pages("--size", list_item(sizes, index), MAX_SIZE);

    return (struct job){
        .pattern = pattern,
        .pages = pages,
        .locality = localities ? parse_pages("--locality", list_item(localities, index),
                                             (uint64_t)pages * PAGE_SIZE)
                               : MAX(pages / 8, 1),
        .write_percent = (uint32_t)writes,
        .seed = scramble(scramble((uint32_t)seed) + index),
        .nice = parse_integer("--nice", list_item(nices, index), -39, 39),
        .touches = touches ? touches : default_touches(pages),
        .compute = compute,
        .spins = spins,
        .burst = burst,
        .pause = pause,
        .phase = phase,
    };
}

/* An option that would be ignored is a mistake in the experiment. */
static void check_combination(unsigned longest_list)
{
    if (!burst != !pause)
        die(EXIT_USAGE, "--burst and --pause go together, as in --burst 10ms --pause 20ms");
    if (phase && pattern != PHASED)
        die(EXIT_USAGE, "--phase needs --pattern phased");
    if (localities && pattern != PHASED && pattern != HOT_COLD)
        die(EXIT_USAGE, "--locality needs --pattern hot-cold or phased");
    if (longest_list > processes)
        die(EXIT_USAGE, "a list has %u values, but --processes is %llu", longest_list, processes);
}

struct plan plan_from_arguments(char **argv)
{
    parse_options(&usage, argv);

    unsigned longest = MAX(list_length(sizes), MAX(list_length(localities), list_length(nices)));
    if (!processes)
        processes = MIN(longest, MAX_PROCESSES);
    check_combination(longest);

    struct job *jobs = allocate((size_t)processes * sizeof *jobs);
    uint64_t spins = compute ? spins_in(compute) : 0;
    for (unsigned i = 0; i < processes; i++)
        jobs[i] = plan_job(i, spins);
    return (struct plan){(unsigned)processes, jobs, patterns[pattern], duration, json};
}
