#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static const struct usage usage = {
    .operands = "TIME",
    .about = "Wait for a number of seconds, such as 2 or 0.5, or for a duration, such as 20ms.",
    .min_operands = 1,
    .max_operands = 1,
};

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    check(sleep_ns(parse_seconds("TIME", argv[0])), "cannot sleep");
    return 0;
}
