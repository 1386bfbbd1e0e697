/* Parts of the C library that abort or misbehave when a system call behind them is missing. */
#include "tests/cases/cases.h"

#include <dirent.h>
#include <pthread.h>
#include <semaphore.h>
#include <spawn.h>
#include <sys/times.h>

static int calls;

static void count_call(void)
{
    calls++;
}

static void pthread_once_runs_once(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, count_call);
    pthread_once(&once, count_call);
    CHECK_EQUAL(calls, 1);
}

static void semaphores_order_two_processes(void)
{
    struct {
        sem_t asked, answered;
        int number;
    } *shared = (void *)map_pages(1, MAP_SHARED);

    sem_init(&shared->asked, 1, 0);
    sem_init(&shared->answered, 1, 0);

    int child = fork();
    for (int i = 0; i < 100; i++) {
        if (child == 0) {
            CHECK_EQUAL(sem_wait(&shared->asked), 0);
            shared->number *= 2;
            sem_post(&shared->answered);
        } else {
            shared->number = i;
            sem_post(&shared->asked);
            CHECK_EQUAL(sem_wait(&shared->answered), 0);
            CHECK_EQUAL(shared->number, 2 * i);
        }
    }
    if (child)
        CHECK_EQUAL(ending_of(child), 0);
}

static void a_semaphore_times_out(void)
{
    struct timespec deadline;
    sem_t never;

    sem_init(&never, 0, 0);
    clock_gettime(CLOCK_REALTIME, &deadline);
    CHECK_ERROR(sem_timedwait(&never, &deadline), ETIMEDOUT);
}

static void times_counts_running_time(void)
{
    struct timespec resolution = {1, 0};
    struct tms used;

    while (clock() < CLOCKS_PER_SEC / 25)
        for (volatile int i = 0; i < 100000;)
            i++;
    times(&used);
    CHECK(used.tms_utime + used.tms_stime >= 2);
    CHECK_EQUAL(clock_getres(CLOCK_MONOTONIC, &resolution), 0);
    CHECK_EQUAL(resolution.tv_sec, 0);
}

static void posix_spawn_runs_a_program(void)
{
    char *arguments[] = {"library", "no_such_case", NULL};
    posix_spawn_file_actions_t actions;
    pid_t pid;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 2, "/dev/null", O_WRONLY, 0);
    CHECK_EQUAL(posix_spawn(&pid, program_path, &actions, NULL, arguments, NULL), 0);
    CHECK_EQUAL(ending_of(pid), 2);
}

static void readdir_finds_a_file(void)
{
    DIR *folder = opendir(".");
    int found = 0;

    CHECK(folder);
    for (const struct dirent *entry; (entry = readdir(folder));)
        found += strcmp(entry->d_name, DATA_FILE) == 0;
    CHECK_EQUAL(found, 1);
    closedir(folder);
}

CASES(CASE(pthread_once_runs_once), CASE(semaphores_order_two_processes),
      CASE(a_semaphore_times_out), CASE(times_counts_running_time),
      CASE(posix_spawn_runs_a_program), CASE(readdir_finds_a_file));
