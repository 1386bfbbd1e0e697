#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define POLICY_NEEDS_FUTURE 2 /* POLICY_FUTURE in mm/policy.h */

static uint64_t window, seed = 1;

static const struct usage usage = {
    .operands = "POLICY FRAMES COMMAND [ARG...]",
    .about = "Run a command in FRAMES frames of its own, under any replacement policy that\n"
             "does not need to know the future. Each child process gets as many again. Try\n"
             "  time withpolicy lru 64 thrash -s 320K -t 800    and the same with random",
    .options =
        (const struct option[]){
            {"window", 0, "N", "references for ws and pff, or ms for wsclock (100)",
             .number = &window, .min = 1},
            {"seed", 0, "N", "for the policy random (1)", .number = &seed, .max = UINT32_MAX},
            {0},
        },
    .min_operands = 3,
    .max_operands = ANY_NUMBER,
    .runs_command = true,
};

static _Noreturn void refuse_name(const char *name)
{
    char names[400] = "";
    struct vm_policy policy;
    size_t used = 0;

    for (unsigned i = 0; vmctl(VMCTL_POLICY, i, 0, &policy, sizeof policy) == 0; i++)
        if (!(policy.flags & POLICY_NEEDS_FUTURE))
            used +=
                format(names + used, sizeof names - used, "%s%s", used ? ", " : "", policy.name);
    die(EXIT_USAGE, "there is no policy '%.40s'; choose from %s", name, names);
}

static _Noreturn void refuse_frames(uint32_t frames)
{
    struct vm_stats stats;

    vmctl(VMCTL_STATS, 0, 0, &stats, sizeof stats);
    die(EXIT_USAGE,
        "cannot reserve %u of the %u frames: 16 must stay for other processes, besides those that "
        "are locked or reserved already",
        frames, stats.frames);
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);

    struct vm_own_policy wanted = {
        .window = window,
        .frames = (uint32_t)parse_quantity("FRAMES", argv[1], QUANTITY_COUNT, 1, ANY_NUMBER),
        .seed = (uint32_t)seed};
    format(wanted.policy, sizeof wanted.policy, "%s", argv[0]);

    int error = vmctl(VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted);
    if (error == -ENOENT)
        refuse_name(argv[0]);
    if (error == -ENOMEM)
        refuse_frames(wanted.frames);
    if (error == -EINVAL)
        die(EXIT_USAGE,
            "%s needs to know the future. Record the command with faultline run --record, and "
            "give the recording to faultline sim",
            argv[0]);
    check(error, "cannot set the policy");
    exec_command(argv + 2);
}
