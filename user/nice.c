#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static const char *adjustment = "10";

static const struct usage usage = {
    .operands = "COMMAND [ARG...]",
    .about = "Run a command at another priority. Nice values go from -20, the highest\n"
             "priority, to 19, the lowest.",
    .options =
        (const struct option[]){
            {"adjustment", 'n', "N", "add N to the nice value (10)", .text = &adjustment},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .runs_command = true,
};

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    check(nice(parse_integer("--adjustment", adjustment, -39, 39)), "cannot change the priority");
    exec_command(argv);
}
