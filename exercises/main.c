/* check [--seed N] [--print] NAME: runs one check of the exercise, in this process. */
#include "exercises/check.h"
#include "user/lib/options.h"

/* `faultline exercise check` builds its own copy of this program, with another word here. */
#define RECEIPT "passed"

bool only_print;
static uint64_t seed = 1;

static const struct option options[] = {
    {"seed", 0, "N", "for the workloads", .number = &seed, .max = UINT32_MAX},
    {"print", 0, NULL, "only print the reference string, if the check has one",
     .flag = &only_print},
    {0},
};

static const struct usage usage = {
    .operands = "[NAME]",
    .about = "Run one check of the exercise. Without a name, list them.",
    .options = options,
    .max_operands = 1,
};

void fail_check(const char *pattern, ...)
{
    char message[300];
    va_list arguments;

    va_start(arguments, pattern);
    vformat(message, sizeof message, pattern, arguments);
    va_end(arguments);
    puts(message);
    exit(CHECK_FAILED);
}

void check_failed(long got, long due, const char *what, const char *file, int line)
{
    fail_check("%s:%d: %s is %ld, and should be %ld.", file, line, what, got, due);
}

int main(int argc, char **argv)
{
    bool named = parse_options(&usage, argv);

    (void)argc;
    random_seed((uint32_t)seed);
    for (const struct test_case *each = cases; each->name; each++) {
        if (!named) {
            puts(each->name);
        } else if (strcmp(each->name, argv[0]) == 0) {
            each->run();
            if (!only_print)
                puts(RECEIPT);
            return 0;
        }
    }
    if (named)
        die(EXIT_USAGE, "there is no check '%s'; run `check` alone to list them", argv[0]);
    return 0;
}
