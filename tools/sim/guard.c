#include "tools/sim/guard.h"

#include "lib/replay/memory.h"
#include "tools/sim/output.h"
#include "tools/sim/progress.h"

#include <signal.h>
#include <stdio.h>
#include <sys/time.h>

/* One reference may take this much CPU time, and longer if the policy holds many pages. */
#define PATIENCE_SECONDS 2
#define PAGES_PER_SECOND 500000

static bool may_print;

static _Noreturn void blame(const char *mistake)
{
    char call[POLICY_CALL_SIZE], message[2 * POLICY_CALL_SIZE];

    policy_call_describe(call);
    format(message, sizeof message, "%s %s", call, mistake);
    output_refuse_now(message);
}

/* Runs after each second of CPU time, so neither a busy machine nor a debugger sets it off. */
static void check_progress(int signal_number)
{
    static const struct result *last_run;
    static uint64_t last_references;
    static unsigned seconds_stuck;
    const struct result *run = policy_call.run;
    uint64_t references = run ? run->references : 0;

    (void)signal_number;
    seconds_stuck = run && run == last_run && references == last_references ? seconds_stuck + 1 : 0;
    last_run = run;
    last_references = references;
    if (run && seconds_stuck >= PATIENCE_SECONDS + run->peak_frames / PAGES_PER_SECOND)
        blame("never returns; look for a loop that can't end");
}

/* If no policy was running, the signal comes again and has its usual effect. */
static void report_crash(int signal_number)
{
    if (policy_call.run)
        blame(signal_number == SIGFPE    ? "divided by zero"
              : signal_number == SIGABRT ? "failed a check, or wrote outside its state"
                                         : "crashed; look for a bad pointer, or a broken list");
    raise(signal_number);
}

void guard_start(bool printing)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
    struct sigaction timer = {.sa_handler = check_progress, .sa_flags = SA_RESTART};
    struct sigaction crash = {.sa_handler = report_crash, .sa_flags = SA_RESETHAND};
    struct itimerval each_second = {.it_interval.tv_sec = 1, .it_value.tv_sec = 1};

    may_print = printing;
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        sigaction(crashes[i], &crash, NULL);
    sigaction(SIGPROF, &timer, NULL);
    setitimer(ITIMER_PROF, &each_second, NULL);
}

void policy_print(const char *pattern, ...)
{
    char call[POLICY_CALL_SIZE], line[512];
    va_list arguments;

    if (!may_print || policy_call.repeated)
        return;
    va_start(arguments, pattern);
    size_t length = vformat(line, sizeof line, pattern, arguments);
    va_end(arguments);
    policy_call_describe(call);
    progress_clear();
    fprintf(stderr, "%s: %s%s", call, line, length && line[length - 1] == '\n' ? "" : "\n");
}
