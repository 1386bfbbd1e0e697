/*
 * Jobs with a fixed amount of work, for judging load control by when they finish.
 *
 *     jobs [serial] KEY=VALUE... [+ KEY=VALUE...]...
 *
 * Each list of keys describes a group of equal jobs. All start together, or with `serial` one after
 * another. A job first writes `size` pages, and then does `rounds` rounds. In a round it makes
 * `touches` touches among `pages` pages, meets the others of its group, and sleeps for `pause`.
 * The last line of output is JSON, with the time that all took and the longest that a pause lasted.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PAGE      4096
#define MOST_JOBS 64

struct group {
    long n, size, pages, rounds, touches;
    long work, pause, delay; /* microseconds: for a touch, after a round, and before the first */
    long loop;               /* 1: the pages are touched in order, and not at random */
    long writes;             /* the percentage of touches that write */
    long places, phase;      /* it moves to the next of so many sets after `phase` rounds */
    long poll, meet, chain;  /* 1: a barrier that polls, a barrier that blocks, or a pipeline */
};

static const char *const keys[] = {"n",      "size",  "pages", "rounds", "touches",
                                   "work",   "pause", "delay", "loop",   "writes",
                                   "places", "phase", "poll",  "meet",   "chain"};

static struct shared {
    long arrivals[MOST_JOBS]; /* at each group's barrier */
    long long longest_pause;
} volatile *shared;

static int pipes[MOST_JOBS][2]; /* each job of the latest group reads from its own */
static long blocks_per_millisecond;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "jobs: %s\n", what);
        exit(1);
    }
}

static void *map(long pages, int sharing)
{
    void *start = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);

    require(start != MAP_FAILED, "mmap failed");
    return start;
}

static long long now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

/* The emulator runs these quickly, so a long computation costs the host little. */
static void compute(long blocks)
{
    for (; blocks > 0; blocks--)
        __asm__ volatile(".rept 400; nop; .endr");
}

static void pause_for(long microseconds)
{
    long long start = now();

    usleep(microseconds);

    long long lasted = now() - start;
    if (lasted > shared->longest_pause)
        shared->longest_pause = lasted;
}

static void send_to(long job)
{
    static char item[512];

    require(write(pipes[job][1], item, sizeof item) == sizeof item, "write failed");
}

static void receive(long job)
{
    static char item[512];

    require(read(pipes[job][0], item, sizeof item) == sizeof item, "read failed");
}

static void meet(const struct group *group, volatile long *arrivals, long job, long round)
{
    bool last = __sync_add_and_fetch(arrivals, 1) == (round + 1) * group->n;

    while (group->poll && *arrivals < (round + 1) * group->n)
        usleep(1000);
    for (long other = 0; group->meet && last && other < group->n; other++)
        send_to(other);
    if (group->meet)
        receive(job);
}

static void work(const struct group *group, volatile long *arrivals, long job)
{
    volatile char *memory = map(group->size + group->pages * group->places, MAP_PRIVATE);
    long blocks = group->work * blocks_per_millisecond / 1000, touch = 0;

    srandom(job + 1);
    if (group->delay)
        usleep(group->delay);
    for (long page = 0; page < group->size; page++)
        memory[page * PAGE] = 1;
    for (long round = 0; round < group->rounds; round++) {
        long first = round / group->phase % group->places * group->pages;

        if (group->chain && job > 0)
            receive(job);
        for (long i = 0; i < group->touches; i++, touch++) {
            volatile char *byte =
                memory + (first + (group->loop ? touch : random()) % group->pages) * PAGE;

            if (random() % 100 < group->writes)
                *byte = (char)touch;
            else
                (void)*byte;
            compute(blocks);
        }
        if (group->chain && job + 1 < group->n)
            send_to(job + 1);
        if (group->poll || group->meet)
            meet(group, arrivals, job, round);
        if (group->pause)
            pause_for(group->pause);
    }
    exit(0);
}

static void wait_for_all(void)
{
    for (int status; wait(&status) > 0;)
        require(status == 0, "a job failed");
}

/* Jobs that meet or form a pipeline can't run one at a time. */
static void start(const struct group *group, volatile long *arrivals, bool serial)
{
    bool piped = group->meet || group->chain;

    require(group->n <= MOST_JOBS && group->pages > 0 && group->places > 0 && group->phase > 0,
            "n is too large, or pages, places or phase is not above 0");
    for (long job = 0; piped && job < group->n; job++)
        require(pipe(pipes[job]) == 0, "pipe failed");
    for (long job = 0; job < group->n; job++) {
        pid_t child = fork();

        require(child >= 0, "fork failed");
        if (child == 0)
            work(group, arrivals, job);
        if (serial && (job == group->n - 1 || !(piped || group->poll)))
            wait_for_all();
    }
}

/* Reads words up to the next + or the end, and moves past them. */
static struct group parse_group(char ***words)
{
    union {
        struct group group;
        long values[sizeof keys / sizeof *keys];
    } parsed = {{.n = 1, .pages = 1, .rounds = 1, .writes = 100, .places = 1, .phase = 1}};

    while (**words) {
        char *word = *(*words)++, *value = strchr(word, '=');
        size_t key = 0;

        if (strcmp(word, "+") == 0)
            break;
        require(value, "expected KEY=VALUE");
        *value = '\0';
        while (strcmp(word, keys[key]) != 0)
            require(++key < sizeof keys / sizeof *keys, "unknown key");
        parsed.values[key] = strtol(value + 1, NULL, 10);
    }
    return parsed.group;
}

int main(int argc, char **argv)
{
    bool serial = argc > 1 && strcmp(argv[1], "serial") == 0;
    char **words = argv + 1 + serial;

    shared = map(1, MAP_SHARED);
    compute(1);

    long long began = now();
    compute(1000);
    blocks_per_millisecond = (long)(1000 * 1000 / (now() - began + 1));

    began = now();
    for (int number = 0; *words && number < MOST_JOBS; number++) {
        struct group group = parse_group(&words);

        start(&group, &shared->arrivals[number], serial);
    }
    wait_for_all();
    printf("{\"us\": %lld, \"longest_pause_us\": %lld}\n", now() - began, shared->longest_pause);
    return 0;
}
