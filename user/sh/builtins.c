#include "user/sh/builtins.h"

#include "lib/quantity.h"
#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/sh/jobs.h"
#include "user/sh/shell.h"

/* Unlike a program, a builtin must survive a bad word. Returns -1 for one. */
static int parse_number(const char *command, const char *word, int min, int max)
{
    uint64_t value;

    if (quantity_parse(QUANTITY_COUNT, word, &value) && value >= (uint64_t)min &&
        value <= (uint64_t)max)
        return (int)value;
    warn("%s: '%s' is not a whole number from %d to %d", command, word, min, max);
    return -1;
}

static int run_cd(char **operands)
{
    const char *path = *operands ? *operands : "/";

    if (*operands && operands[1]) {
        warn("cd: unexpected '%s'", operands[1]);
        return EXIT_USAGE;
    }

    int error = syscall(SYS_chdir, path);
    if (error)
        warn("cd: %s: %s", path, error_text(error));
    return error ? EXIT_FAILED : 0;
}

static int run_pwd(char **operands)
{
    char path[LINE_SIZE] = "";
    int result = syscall(SYS_getcwd, path, sizeof path);

    (void)operands;
    if (result < 0)
        warn("pwd: %s", error_text(result));
    else
        puts(path);
    return result < 0 ? EXIT_FAILED : 0;
}

static int run_exit(char **operands)
{
    int status = *operands ? parse_number("exit", *operands, 0, 255) : shell.status;

    if (status < 0 && shell.interactive)
        return EXIT_USAGE;
    exit(status < 0 ? EXIT_USAGE : status);
}

static void print_builtin(const struct builtin *builtin)
{
    char synopsis[24];

    format(synopsis, sizeof synopsis, "%s %s", builtin->name, builtin->operands);
    printf("  %-17s%s\n", synopsis, builtin->help);
}

static int run_help(char **operands)
{
    (void)operands;
    puts("Programs (each takes --help)\n"
         "  thrash, matrix, sort  workloads that page, and check their data\n"
         "  refs POLICY FRAMES... run a textbook reference string on real pages\n"
         "  explain COMMAND       tell the steps of each page fault\n"
         "  vmtop                 watch the frames live\n"
         "  ps, vmstat, pmap PID  processes, the whole system, one address space\n"
         "  vmctl [KEY=VALUE]     show or change the policy, the latency and more\n"
         "  ls, cat, head, grep, mkdir, rm, echo, clear, kill, nice, sleep, true, false\n"
         "Built in");
    for (const struct builtin *builtin = builtins; builtin->name; builtin++)
        print_builtin(builtin);
    puts("Syntax\n"
         "  a; b    a & b    a | b    a && b    a || b    <in >out >>log 2>&1    # comment\n"
         "  'quotes' \"quotes\" \\    $? last status    $! last background job    $$ sh\n"
         "Keys\n"
         "  Ctrl-C stops a command. Up and Down recall earlier ones. Tab completes names.");
    return 0;
}

static int run_jobs(char **operands)
{
    (void)operands;
    jobs_list();
    return 0;
}

static int run_poweroff(char **operands)
{
    struct vm_stats stats;

    (void)operands;
    /* This binary runs on Linux too, where the same call would switch off a real machine. */
    int error = vmctl(VMCTL_STATS, 0, 0, &stats, sizeof stats);
    if (error >= 0)
        error = syscall(SYS_reboot, REBOOT_MAGIC1, REBOOT_MAGIC2, REBOOT_POWER_OFF);
    warn("poweroff: %s", error_text(error));
    return EXIT_FAILED;
}

static int run_wait(char **operands)
{
    int status = *operands ? 0 : jobs_wait(0);

    for (; *operands && !shell.interrupted; operands++) {
        bool names_job = **operands == '%';
        int pid =
            names_job ? jobs_pid("wait", *operands) : parse_number("wait", *operands, 1, INT32_MAX);

        if (pid < 0)
            return names_job ? EXIT_NOT_FOUND : EXIT_USAGE;
        status = jobs_wait(pid);
        if (status < 0) {
            warn("wait: %d is not a job of this shell", pid);
            status = EXIT_NOT_FOUND;
        }
    }
    return status;
}

const struct builtin builtins[] = {
    {"time", "COMMAND", "count a command's faults, page-ins, page-outs and time", NULL},
    {"jobs", "", "list the background jobs; kill and wait know the first as %1", run_jobs},
    {"wait", "[PID...]", "wait for background jobs", run_wait},
    {"cd", "[FOLDER]", "change the working folder", run_cd},
    {"pwd", "", "show the working folder", run_pwd},
    {"help", "", "show this text", run_help},
    {"exit", "[STATUS]", "leave the shell; leaving the first one powers off", run_exit},
    {"poweroff", "", "switch the machine off", run_poweroff},
    {0},
};

const struct builtin *builtin_find(const char *name)
{
    for (const struct builtin *builtin = builtins; builtin->name; builtin++)
        if (!strcmp(builtin->name, name))
            return builtin;
    return NULL;
}

int builtin_run(const struct builtin *builtin, char **operands)
{
    if (*operands && !strcmp(*operands, "--help")) {
        print_builtin(builtin);
        return 0;
    }
    if (!builtin->run) {
        warn("%s goes at the start of a pipeline, before a command", builtin->name);
        return EXIT_USAGE;
    }
    if (*operands && !*builtin->operands) {
        warn("%s: unexpected '%s'", builtin->name, *operands);
        return EXIT_USAGE;
    }
    return builtin->run(operands);
}
