/* Starts a process for each job, gathers what they did, and reports it. */
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/monitor.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/lib/terminal.h"
#include "user/thrash/plan.h"

struct worker {
    int pid, status;
    struct outcome outcome;
};

/* Small enough to cross a pipe in one piece. */
struct message {
    unsigned index;
    struct outcome outcome;
};

static struct plan plan;
static struct worker *workers;

static void kill_workers(void)
{
    for (unsigned i = 0; i < plan.processes && workers[i].pid; i++)
        kill(workers[i].pid, SIGKILL);
}

/* `kill` names only the first process, and a suspended worker can't see that it has gone. */
static void end_together(int signal_number)
{
    kill_workers();
    signal(signal_number, SIG_DFL);
    kill(getpid(), signal_number);
}

static _Noreturn void work(unsigned index, int parent, int results)
{
    struct job job = plan.jobs[index];

    job.parent = parent;

    struct message message = {index, job_run(&job)};
    exit(write_all(results, &message, sizeof message) ? EXIT_FAILED : 0);
}

static void start_workers(int results)
{
    int parent = getpid();

    for (unsigned i = 0; i < plan.processes; i++) {
        int pid = fork();

        if (!pid)
            work(i, parent, results);
        if (pid < 0) {
            kill_workers();
            die(EXIT_FAILED, "cannot start process %u of %u: %s", i + 1, plan.processes,
                error_text(pid));
        }
        workers[i].pid = pid;
    }
}

static void run_together(void)
{
    struct message message;
    int results[2];

    check(pipe(results), "cannot make a pipe");
    start_workers(results[1]);
    close(results[1]);
    signal(SIGTERM, (uintptr_t)end_together);
    while (read(results[0], &message, sizeof message) == sizeof message)
        workers[message.index].outcome = message.outcome;
    signal(SIGTERM, SIG_DFL);
    for (unsigned i = 0; i < plan.processes; i++) {
        int status = 0;

        check(wait4(workers[i].pid, &status, 0, NULL), "cannot wait");
        workers[i].status = exit_status_of(status);
    }
}

/* Without a fork, so that the pid which the shell names is the one to give to pmap. */
static void run_alone(void)
{
    plan.jobs->show_progress = !plan.json && terminal_is_ours();
    workers->pid = getpid();
    workers->outcome = job_run(plan.jobs);
}

/* In the background, our output lands after the shell's prompt. */
static bool shares_terminal(void)
{
    int group;

    return ioctl(STDOUT, TIOCGPGRP, &group) == 0 && !terminal_is_ours();
}

static void print_start(void)
{
    uint64_t pages = 0;

    for (unsigned i = 0; i < plan.processes; i++)
        pages += plan.jobs[i].pages;
    printf("thrash: %s pattern over %llu pages in %u process%s\n", plan.pattern, pages,
           plan.processes, plan.processes == 1 ? "" : "es");
}

static void print_table(void)
{
    if (shares_terminal())
        putchar('\n');
    puts("  PID  NI   PAGES    TOUCHES    FAULTS  PAGE-INS PAGE-OUTS    CPU ELAPSED");
    for (unsigned i = 0; i < plan.processes; i++) {
        const struct worker *worker = &workers[i];
        const struct cost *cost = &worker->outcome.cost;

        printf("%5d %3d %7u ", worker->pid, plan.jobs[i].nice, plan.jobs[i].pages);
        if (worker->status)
            printf("   failed with status %d\n", worker->status);
        else
            printf("%10llu %9u %9u %9u %6s %7s\n", worker->outcome.touches, cost->faults,
                   cost->page_ins, cost->page_outs, figure_time(cost->cpu_ns).text,
                   figure_time(cost->elapsed_ns).text);
    }
}

static void print_json(uint64_t elapsed)
{
    printf("{\"version\": 1, \"pattern\": \"%s\", \"elapsed_ns\": %llu, \"processes\": [",
           plan.pattern, elapsed);
    for (unsigned i = 0; i < plan.processes; i++) {
        printf("%s{\"pid\": %d, \"status\": %d, \"nice\": %d, \"pages\": %u, \"touches\": %llu, ",
               i ? ", " : "", workers[i].pid, workers[i].status, plan.jobs[i].nice,
               plan.jobs[i].pages, workers[i].outcome.touches);
        cost_print_json(&workers[i].outcome.cost);
        putchar('}');
    }
    puts("]}");
}

int main(int argc, char **argv)
{
    unsigned failures = 0;

    (void)argc;
    plan = plan_from_arguments(argv);
    workers = allocate(plan.processes * sizeof *workers);
    memset(workers, 0, plan.processes * sizeof *workers);
    if (!plan.json && !shares_terminal())
        print_start();

    uint64_t start = clock_ns(CLOCK_MONOTONIC);
    for (unsigned i = 0; plan.duration && i < plan.processes; i++)
        plan.jobs[i].deadline = start + plan.duration;
    if (plan.processes == 1)
        run_alone();
    else
        run_together();

    if (plan.json)
        print_json(clock_ns(CLOCK_MONOTONIC) - start);
    else
        print_table();
    for (unsigned i = 0; i < plan.processes; i++)
        failures += workers[i].status != 0;
    if (failures)
        die(EXIT_FAILED, "%u of %u processes failed", failures, plan.processes);
    if (!plan.json)
        puts("thrash: ok, every touch found the right data");
    return 0;
}
