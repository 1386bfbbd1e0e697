#include "user/experiment/experiment.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static const char *const names[] = {"touch",    "database", "references", "movs",
                                    "features", "launch",   NULL};
static int (*const mains[])(char **argv) = {touch_main, database_main, references_main,
                                            movs_main,  features_main, launch_main};

static const struct usage usage = {
    .operands = "NAME [ARG...]",
    .about = "Run one of the programs behind `faultline lab`. Each has its own --help.\n"
             "  touch       go through swapped pages in order or at random, with madvise\n"
             "  database    repeated scans of a table beside a hot index, under any policy\n"
             "  references  what a reference costs under a policy\n"
             "  movs        one instruction that needs six frames, in fewer\n"
             "  features    a large program of which only a part is used\n"
             "  launch      start such programs one after another, and report what each cost",
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .runs_command = true,
};

void give_policy(const volatile void *start, uint32_t pages, const char *policy, uint32_t frames)
{
    struct vm_own_policy wanted = {
        .start = (uintptr_t)start, .pages = pages, .frames = frames, .seed = 1};

    format(wanted.policy, sizeof wanted.policy, "%s", policy);

    int error = vmctl(VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted);
    if (error == -ENOENT)
        die(EXIT_USAGE, "there is no policy '%s'", policy);
    if (error == -EINVAL)
        die(EXIT_USAGE, "%s needs to know the future; the refs program can run it", policy);
    if (error == -ENOMEM)
        die(EXIT_USAGE, "cannot reserve %u frames; raise frames= with vmctl", frames);
    check(error, "cannot set the policy");
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    return mains[parse_choice("NAME", argv[0], names)](argv);
}
