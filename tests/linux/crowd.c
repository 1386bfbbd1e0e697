/*
 * A crowd of ordinary jobs, for load control. It shares no code with user/thrash, so that the
 * controllers are not judged only on the program that they were built with.
 *
 *     crowd [KEY=VALUE...]     prints a line for each job: its touches, faults and microseconds run
 *
 *     jobs=1 seconds=30        how many, and for how long
 *     pages=96 loop=0          each touches so many pages, at random or in a loop
 *     touch=100 writes=100     microseconds of work for each touch, and the percentage that write
 *     burst=10 pause=20        milliseconds of work, and then of sleep
 *     places=1 phase=400       it moves among so many sets, after so many milliseconds of work
 *     sweep=0 exec=0 nice=0    it first writes all its memory; it is exec'd; its priority
 *     poll=0                   the parent wakes every so many milliseconds
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PAGE 4096

static char **words;
static volatile char *memory;

/* The value of KEY for job number `job`. Jobs take the values of a list, such as 48,96, in turn. */
static long setting(const char *key, long job, long otherwise)
{
    size_t length = strlen(key);

    for (char **word = words; *word; word++) {
        if (strncmp(*word, key, length) != 0 || (*word)[length] != '=')
            continue;

        char *list = *word + length, *next = list;
        long value = 0;
        for (long i = 0; i <= job; i++)
            value = strtol((*next ? next : list) + 1, &next, 10);
        return value;
    }
    return otherwise;
}

static long long microseconds(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void compute(long rounds)
{
    while (rounds--)
        __asm__ volatile(".rept 200; nop; .endr");
}

static long rounds_per_millisecond(void)
{
    compute(1);

    long long start = microseconds(CLOCK_PROCESS_CPUTIME_ID);
    compute(2000);
    return (long)(2000 * 1000LL / (microseconds(CLOCK_PROCESS_CPUTIME_ID) - start + 1));
}

static int work(long job, long long end, long rate)
{
    long pages = setting("pages", job, 96), places = setting("places", job, 1);
    long phase = setting("phase", job, 400) * 1000, loop = setting("loop", job, 0);
    long writes = setting("writes", job, 100), rounds = setting("touch", job, 100) * rate / 1000;
    long burst = setting("burst", job, 10) * 1000, pause = setting("pause", job, 20) * 1000;
    long long touches = 0, ran = 0, next_pause = burst;
    struct rusage usage;

    memory = calloc(pages * places, PAGE);
    if (!memory || nice((int)setting("nice", job, 0)) < 0)
        return 1;
    srandom(job + 1);
    for (long page = setting("sweep", job, 0) * pages * places; page--;)
        memory[page * PAGE] = 1;
    while (microseconds(CLOCK_MONOTONIC) < end) {
        for (int i = 0; i < 10; i++, touches++) {
            long page = ran / phase % places * pages + (loop ? touches : random()) % pages;
            char value = memory[page * PAGE];

            if (random() % 100 < writes)
                memory[page * PAGE] = (char)(value + 1);
            compute(rounds);
        }
        ran = microseconds(CLOCK_PROCESS_CPUTIME_ID);
        if (pause && ran >= next_pause) {
            next_pause += burst;
            usleep(pause);
        }
    }
    getrusage(RUSAGE_SELF, &usage);
    printf("%ld %lld %ld %lld\n", job, touches, usage.ru_minflt + usage.ru_majflt, ran);
    return 0;
}

static int work_after_exec(int argc, char **argv, long job, long long end, long rate)
{
    char **arguments = calloc(argc + 2, sizeof *arguments), word[80];

    if (!arguments)
        return 1;
    snprintf(word, sizeof word, "resume=%ld,%lld,%ld", job, end / 1000, rate);
    memcpy(arguments, argv, argc * sizeof *argv);
    arguments[argc] = word;
    execv(argv[0], arguments);
    free(arguments);
    return 1;
}

int main(int argc, char **argv)
{
    int status, failures = 0;

    words = argv + 1;
    if (setting("resume", 0, -1) >= 0)
        return work(setting("resume", 0, 0), setting("resume", 1, 0) * 1000LL,
                    setting("resume", 2, 0));

    long rate = rounds_per_millisecond();
    long long end = microseconds(CLOCK_MONOTONIC) + setting("seconds", 0, 30) * 1000000LL;
    for (long job = 0; job < setting("jobs", 0, 1); job++) {
        pid_t child = fork();

        if (!child)
            return setting("exec", job, 0) ? work_after_exec(argc, argv, job, end, rate)
                                           : work(job, end, rate);
        failures += child < 0;
    }
    while (setting("poll", 0, 0) && microseconds(CLOCK_MONOTONIC) < end)
        usleep(setting("poll", 0, 0) * 1000);
    while (wait(&status) > 0)
        failures += status != 0;
    return failures != 0;
}
