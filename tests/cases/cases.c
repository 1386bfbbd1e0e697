/* The command line of a test program. */
#include "tests/cases/cases.h"

#include "lib/quantity.h"

const char *program_path;

void check_failed(long got, long due, const char *what, const char *file, int line)
{
    dprintf(2, "%s:%d: %s is %ld (0x%lx), not %ld\n", file, line, what, got, got, due);
    exit(CHECK_FAILED);
}

static bool run_case(const struct test_case *test)
{
    int ending = ending_of(SPAWN(test->run()));

    if (ending == 0)
        dprintf(1, "ok %s\n", test->name);
    else
        dprintf(1, "FAIL %s (%s %d)\n", test->name, ending < 0 ? "signal" : "status",
                ending < 0 ? -ending : ending);
    return ending == 0;
}

static _Noreturn void refuse(const char *word)
{
    dprintf(2, "unexpected '%s'\nusage: %s --list | [--seed N] [CASE...]\n", word, program_path);
    exit(2);
}

static uint32_t parse_seed(const char *text)
{
    uint64_t seed;

    if (!quantity_parse(QUANTITY_COUNT, text, &seed))
        refuse(text);
    return (uint32_t)seed;
}

static const struct test_case *find_case(const char *name)
{
    for (const struct test_case *test = cases; test->name; test++)
        if (strcmp(test->name, name) == 0)
            return test;
    refuse(name);
}

int main(int argc, char **argv)
{
    char **names = argv + 1;
    bool passed = true;

    program_path = argv[0];
    if (argc == 2 && strcmp(argv[1], "--list") == 0) {
        for (const struct test_case *test = cases; test->name; test++)
            dprintf(1, "%s\n", test->name);
        return 0;
    }
    if (argc >= 3 && strcmp(argv[1], "--seed") == 0) {
        random_seed(parse_seed(argv[2]));
        names += 2;
    }
    if (!*names)
        for (const struct test_case *test = cases; test->name; test++)
            passed &= run_case(test);
    for (; *names; names++)
        passed &= run_case(find_case(*names));
    return passed ? 0 : 1;
}
