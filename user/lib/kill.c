#include "user/lib/kill.h"

#include "lib/string.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static const char *signal_word = "TERM";

static const struct usage usage = {
    .operands = "PID...",
    .about = "Send a signal to processes; ps lists them. -9 and -KILL are short for -s 9 and\n"
             "-s KILL. After --, a negative PID means a whole process group. In the shell,\n"
             "%1 means its first background job.",
    .options =
        (const struct option[]){
            {"signal", 's', "SIGNAL", "a number, or a name such as INT or KILL (TERM)",
             .text = &signal_word},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
};

static int parse_signal(const char *word)
{
    /* In the order of their numbers, from 1. */
    static const char *const names[] = {"HUP",  "INT",  "QUIT", "ILL",  "TRAP", "ABRT",
                                        "BUS",  "FPE",  "KILL", "USR1", "SEGV", "USR2",
                                        "PIPE", "ALRM", "TERM", NULL};

    if (*word >= '0' && *word <= '9')
        return parse_integer("signal", word, 0, SIGMAX);
    return 1 + (int)parse_choice("signal", strncmp(word, "SIG", 3) ? word : word + 3, names);
}

static int parse_pid(const char *word)
{
    return parse_integer("PID", word, -INT32_MAX, INT32_MAX);
}

static int signal_process(const char *word, int signal_number)
{
    int error = kill(parse_pid(word), signal_number);

    if (error)
        warn("%s: %s", word, error_text(error));
    return error;
}

int kill_command(char **argv, int (*signal_job)(const char *name, int signal_number))
{
    if (argv[0] && argv[1] && argv[1][0] == '-' && argv[1][1] >= '0' && argv[1][1] <= 'Z')
        signal_word = *++argv + 1;

    int argc = parse_options(&usage, argv);
    int signal_number = parse_signal(signal_word), status = 0;

    /* A mistyped word stops the command before it has killed anything. */
    for (int i = 0; i < argc; i++)
        if (!signal_job || *argv[i] != '%')
            parse_pid(argv[i]);
    for (int i = 0; i < argc; i++) {
        bool is_job = signal_job && *argv[i] == '%';

        if (is_job ? signal_job(argv[i], signal_number) : signal_process(argv[i], signal_number))
            status = EXIT_FAILED;
    }
    return status;
}
