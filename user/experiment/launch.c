/*
 * Starts programs one after another, and leaves them all in memory. They must be different files,
 * because processes that run the same file share its pages.
 */
#include "user/experiment/experiment.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static const char *percent = "25", *setting;

static const struct usage usage = {
    .operands = "PROGRAM...",
    .about = "launch: run `PROGRAM features --stay` for each PROGRAM, a copy of this one, and\n"
             "print a JSON object for each. Stop when a page has been evicted.",
    .options =
        (const struct option[]){
            {"use", 'u', "PERCENT", "of their features (25)", .text = &percent},
            {"set", 0, "KEY=VALUE", "change this kernel option first", .text = &setting},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
};

static int input[2], output[2];

/* Returns the time at which the program has finished its next line. */
static uint64_t await_line(const char *program)
{
    for (char byte = 0; byte != '\n';)
        if (read(output[0], &byte, 1) != 1)
            die(EXIT_FAILED, "%s ended too early", program);
    return clock_ns(CLOCK_MONOTONIC);
}

static int start(const char *program)
{
    check(pipe(output), "cannot make a pipe");

    int pid = check(fork(), "cannot fork");
    if (pid == 0) {
        dup2(input[0], STDIN);
        dup2(output[1], STDOUT);
        close(input[1]);
        exec_command((char *const *)(const char *const[]){program, "features", "--stay", "--use",
                                                          percent, NULL});
    }
    close(output[1]);
    return pid;
}

/* Returns whether memory had room for it. */
static bool launch(const char *program)
{
    struct vm_stats before, after;
    struct vm_process process;

    vmctl(VMCTL_STATS, 0, 0, &before, sizeof before);

    uint64_t begun = clock_ns(CLOCK_MONOTONIC);
    int pid = start(program);
    uint64_t ready = await_line(program), done = await_line(program);
    close(output[0]);
    check(vmctl(VMCTL_PROCESS, (uintptr_t)pid, 0, &process, sizeof process), program);
    vmctl(VMCTL_STATS, 0, 0, &after, sizeof after);

    bool fits = after.events[EVENT_EVICT] == before.events[EVENT_EVICT];
    printf("{\"version\": 1, \"response_ns\": %llu, \"finish_ns\": %llu, \"page_ins\": %llu, "
           "\"faults\": %llu, \"resident\": %u, \"fits\": %s}\n",
           ready - begun, done - begun, process.page_ins, process.faults, process.resident,
           fits ? "true" : "false");
    return fits;
}

int launch_main(char **argv)
{
    char why_not[400] = "cannot change the option";

    parse_options(&usage, argv);
    parse_quantity("--use", percent, QUANTITY_COUNT, 0, 100);
    if (setting && vmctl(VMCTL_SET, (uintptr_t)setting, 0, why_not, sizeof why_not))
        die(EXIT_USAGE, "%s", why_not);
    check(pipe(input), "cannot make a pipe");
    while (*argv && launch(*argv))
        argv++;
    close(input[1]);
    while (wait4(-1, NULL, 0, NULL) > 0)
        continue;
    return 0;
}
