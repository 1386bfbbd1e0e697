/*
 * Jobs that count their own local and remote references. Each fills its own memory and then reads
 * pages of it at random. After each page it asks the kernel on which node that page is, and on
 * which node it is running itself. Halfway, each job moves to the next node, as a scheduler would
 * move it to balance the load.
 */
#include "lib/abi/numa.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define LINE_WORDS     16 /* a cache line of 64 bytes; reading one is one reference */
#define PAGE_WORDS     (PAGE_SIZE / sizeof(uint32_t))
#define LINES_PER_PAGE (PAGE_WORDS / LINE_WORDS)

static uint64_t jobs = 4, size = 512 << 10, duration = 200000000;
static bool json;

static const struct usage usage = {
    .operands = "",
    .about = "Run jobs that read their own memory, and count how many of the references are to\n"
             "another NUMA node. Halfway, each job moves to the next node. Boot with nodes=4,\n"
             "and try it under numactl, numa.affinity=off and numa.migrate=on.",
    .options =
        (const struct option[]){
            {"jobs", 'n', "N", "how many (4)", .number = &jobs, .min = 1, .max = 200},
            {"size", 's', "SIZE", "each job's memory (512K)", .number = &size,
             .kind = QUANTITY_SIZE, .min = PAGE_SIZE, .max = 1 << 30},
            {"time", 't', "TIME", "each job's CPU time before the move, and after it (200ms)",
             .number = &duration, .kind = QUANTITY_DURATION, .min = 1000000},
            {"json", 0, NULL, "report each job as a JSON object", .flag = &json},
            {0},
        },
};

struct count {
    uint64_t local, remote;
};

static volatile uint32_t *memory;
static uint32_t pages, seed;

static uint32_t own_node(void)
{
    uint32_t node;

    check(syscall(SYS_getcpu, NULL, &node), "getcpu");
    return node;
}

static uint32_t node_of(uint32_t word)
{
    uint32_t node;

    check(syscall(SYS_get_mempolicy, &node, NULL, 0, &memory[word], MPOL_F_NODE | MPOL_F_ADDR),
          "get_mempolicy");
    return node;
}

static struct count read_at_random(void)
{
    struct count count = {0};

    for (uint64_t end = clock_ns(CLOCK_PROCESS_CPUTIME_ID) + duration;
         clock_ns(CLOCK_PROCESS_CPUTIME_ID) < end;) {
        uint32_t first = random_below(&seed, pages) * PAGE_WORDS;

        for (uint32_t word = first; word < first + PAGE_WORDS; word += LINE_WORDS)
            if (memory[word] != word)
                die(EXIT_FAILED, "wrong data in word %u", word);
        *(node_of(first) == own_node() ? &count.local : &count.remote) += LINES_PER_PAGE;
    }
    return count;
}

/* Allowing only one node forces the move. Afterwards the job may run wherever it could before. */
static void move_to_next_node(void)
{
    uint32_t allowed, next = 1U << own_node();

    check(syscall(SYS_sched_getaffinity, 0, sizeof allowed, &allowed), "sched_getaffinity");
    do
        next = next << 1 | next >> 31;
    while (!(next & allowed));
    check(syscall(SYS_sched_setaffinity, 0, sizeof next, &next), "sched_setaffinity");
    check(syscall(SYS_sched_setaffinity, 0, sizeof allowed, &allowed), "sched_setaffinity");
}

static unsigned remote_percent(struct count count)
{
    uint64_t all = count.local + count.remote;

    return all ? (unsigned)((count.remote * 100 + all / 2) / all) : 0;
}

static _Noreturn void run_job(uint32_t job)
{
    seed = job;
    pages = (uint32_t)((size + PAGE_SIZE - 1) / PAGE_SIZE);
    memory = allocate_pages(pages * PAGE_SIZE);
    for (uint32_t word = 0; word < pages * PAGE_WORDS; word += LINE_WORDS)
        memory[word] = word;

    struct count before = read_at_random();
    move_to_next_node();
    struct count after = read_at_random();

    if (json)
        printf("{\"job\": %u, \"before\": {\"local\": %llu, \"remote\": %llu}, "
               "\"after\": {\"local\": %llu, \"remote\": %llu}}\n",
               job, before.local, before.remote, after.local, after.remote);
    else
        printf("job %u: %u%% of %llu references remote before the move, %u%% of %llu after\n", job,
               remote_percent(before), before.local + before.remote, remote_percent(after),
               after.local + after.remote);
    exit(0);
}

int main(int argc, char **argv)
{
    int status, worst = 0;

    (void)argc;
    parse_options(&usage, argv);
    for (uint32_t job = 1; job <= jobs; job++)
        if (check(fork(), "cannot start a job") == 0)
            run_job(job);
    while (wait4(-1, &status, 0, NULL) > 0)
        worst = status ? exit_status_of(status) : worst;
    return worst;
}
