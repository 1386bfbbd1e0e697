/* Runs a program on chosen NUMA nodes. The options are those of Linux's command of this name. */
#include "lib/abi/numa.h"
#include "lib/string.h"
#include "user/lib/monitor.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define MASK_BITS 33 /* Linux wants one more than there are */

static const char *interleave, *bind, *preferred, *cpus;
static bool local, hardware, show;
static uint32_t all_nodes, node_count;

static const struct usage usage = {
    .operands = "[COMMAND [ARG...]]",
    .about = "Run a command with a NUMA policy, which its children inherit. NODES is `all`, or\n"
             "a list such as 0,2-3. Boot with nodes=N to have more than one.",
    .options =
        (const struct option[]){
            {"interleave", 'i', "NODES", "put pages on these nodes in turn", .text = &interleave},
            {"membind", 'm', "NODES", "put pages only on these nodes", .text = &bind},
            {"preferred", 'p', "NODE", "put pages on this node while it has room",
             .text = &preferred},
            {"localalloc", 'l', NULL, "put each page where it is first touched", .flag = &local},
            {"cpunodebind", 'N', "NODES", "run only on these nodes", .text = &cpus},
            {"hardware", 'H', NULL, "list the nodes and their frames", .flag = &hardware},
            {"show", 's', NULL, "print the policy in force", .flag = &show},
            {0},
        },
    .max_operands = ANY_NUMBER,
    .runs_command = true,
};

/* Returns `node_count` or more if there is no such node. */
static uint32_t read_node(const char **text)
{
    uint32_t node = 0;

    if (**text < '0' || **text > '9')
        return node_count;
    for (; **text >= '0' && **text <= '9' && node < node_count; ++*text)
        node = node * 10 + (uint32_t)(**text - '0');
    return node;
}

static uint32_t parse_nodes(const char *option, const char *list)
{
    uint32_t set = 0;

    if (strcmp(list, "all") == 0)
        return all_nodes;
    for (const char *next = list;; next++) {
        uint32_t first = read_node(&next), last = first;

        if (*next == '-') {
            next++;
            last = read_node(&next);
        }
        if (first > last || last >= node_count || (*next && *next != ','))
            die(EXIT_USAGE, "%s: '%s' is not a list of nodes; with nodes=%u they are 0 to %u",
                option, list, node_count, node_count - 1);
        set |= (2U << last) - (1U << first);
        if (!*next)
            return set;
    }
}

static void set_policy(uint32_t mode, uint32_t set)
{
    check(syscall(SYS_set_mempolicy, mode, &set, MASK_BITS), "cannot set the policy");
}

static void apply_options(void)
{
    if (!!interleave + !!bind + !!preferred + local > 1)
        die(EXIT_USAGE, "choose one of --interleave, --membind, --preferred and --localalloc");
    if (interleave)
        set_policy(MPOL_INTERLEAVE, parse_nodes("--interleave", interleave));
    if (bind)
        set_policy(MPOL_BIND, parse_nodes("--membind", bind));
    if (preferred)
        set_policy(MPOL_PREFERRED,
                   1U << parse_integer("--preferred", preferred, 0, (int)node_count - 1));
    if (local)
        set_policy(MPOL_LOCAL, 0);
    if (cpus) {
        uint32_t set = parse_nodes("--cpunodebind", cpus);

        check(syscall(SYS_sched_setaffinity, 0, sizeof set, &set), "cannot set the affinity");
    }
}

static void print_nodes(const char *label, uint32_t set)
{
    printf("%s:", label);
    for (uint32_t node = 0; node < node_count; node++)
        if (set >> node & 1)
            printf(" %u", node);
    putchar('\n');
}

static void print_policy(void)
{
    static const char *const modes[MPOL_MAX] = {"default",    "preferred", "bind",
                                                "interleave", "local",     "preferred-many"};
    uint32_t mode, set, allowed, node;

    check(syscall(SYS_get_mempolicy, &mode, &set, MASK_BITS), "cannot read the policy");
    check(syscall(SYS_sched_getaffinity, 0, sizeof allowed, &allowed), "cannot read the affinity");
    check(syscall(SYS_getcpu, NULL, &node), "cannot read the node");
    printf("policy: %s\n", modes[mode & ~MPOL_MODE_FLAGS]);
    print_nodes("memory nodes", set ? set : all_nodes);
    print_nodes("cpu nodes", allowed);
    printf("running on: %u\n", node);
}

/* The nodes share the frames equally, in order. */
static void print_hardware(void)
{
    struct vm_stats stats;

    monitor_stats(&stats);
    puts("NODE   FIRST  FRAMES    FREE");
    for (uint32_t node = 0, number = 0; node < node_count; node++) {
        uint32_t first = number, free = 0;

        for (struct vm_frame frame; number * node_count / stats.frames == node; number++)
            free += vmctl(VMCTL_FRAMES, number, 0, &frame, sizeof frame) == 1 && !frame.flags;
        printf("%4u %7u %7u %7u\n", node, first, number - first, free);
    }
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);
    check(syscall(SYS_get_mempolicy, NULL, &all_nodes, MASK_BITS, NULL, MPOL_F_MEMS_ALLOWED),
          "cannot list the nodes");
    node_count = (uint32_t)__builtin_popcount(all_nodes);
    apply_options();
    if (hardware)
        print_hardware();
    if (show)
        print_policy();
    if (argc)
        exec_command(argv);
    if (!hardware && !show)
        die(EXIT_USAGE, "give a command, --hardware or --show; see numactl --help");
    return 0;
}
