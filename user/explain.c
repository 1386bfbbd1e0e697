#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static const struct usage usage = {
    .operands = "COMMAND [ARG...]",
    .about = "Run a command while the kernel tells, step by step, how it handles each page\n"
             "fault of the command and its children. Start small: explain echo hi\n"
             "The steps follow | and > with the command's output. Use 2> to separate them.",
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .runs_command = true,
};

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    check(vmctl(VMCTL_EXPLAIN, true, 0, NULL, 0), "cannot start the narration");
    exec_command(argv);
}
