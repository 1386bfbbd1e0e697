#include "lib/string.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static const struct usage usage = {
    .operands = "[WORD...]",
    .about = "Show and change the kernel's options. With no word, list them all.\n\n"
             "  KEY=VALUE  set an option, such as policy=fifo or swap.latency=8ms\n"
             "  KEY        show an option's value, and the values that it can take\n"
             "  policies   list the replacement policies\n"
             "  decisions  list what load control did lately, and why\n"
             "  audit      cross-check page tables, frames and swap slots",
    .max_operands = ANY_NUMBER,
};

/* Entry `index` of one of the kernel's lists, or false past its end. */
static bool get(enum vmctl_operation list, unsigned index, void *entry, size_t size)
{
    int result = vmctl(list, index, 0, entry, size);

    return result != -ENOENT && check(result, "cannot ask the kernel") >= 0;
}

static void list_options(void)
{
    struct vm_option option;
    char setting[sizeof option.key + sizeof option.value + 1], summary[sizeof option.summary + 16];

    for (unsigned i = 0; get(VMCTL_OPTION, i, &option, sizeof option); i++) {
        format(setting, sizeof setting, "%s=%s", option.key, option.value);
        format(summary, sizeof summary, "%s%s", option.summary,
               option.boot_only ? " (at boot)" : "");
        printf("%-21s ", make_printable(setting));
        print_wrapped(22, summary);
    }
}

static void show_option(const char *key)
{
    struct vm_option option;

    for (unsigned i = 0; get(VMCTL_OPTION, i, &option, sizeof option); i++) {
        if (!strcmp(option.key, key)) {
            printf("%s=%s\n  ", key, make_printable(option.value));
            print_wrapped(2, option.summary);
            printf("  values: ");
            print_wrapped(10, option.choices);
            if (option.boot_only)
                puts("  It can be set only at boot.");
            return;
        }
    }
    die(EXIT_USAGE, "'%s' is not policies, decisions, audit or an option; vmctl lists those", key);
}

static void set_option(const char *word)
{
    char reason[384] = "";
    int error = vmctl(VMCTL_SET, (uintptr_t)word, 0, reason, sizeof reason);

    if (error == -EINVAL && *reason)
        die(EXIT_USAGE, "%s", reason);
    check(error, word);
}

static void list_policies(void)
{
    struct vm_policy policy;

    for (unsigned i = 0; get(VMCTL_POLICY, i, &policy, sizeof policy); i++) {
        printf("%-13s ", policy.name);
        print_wrapped(14, policy.summary);
    }
}

static void list_decisions(void)
{
    struct vm_decision decision;
    unsigned count = 0;

    while (get(VMCTL_DECISION, count, &decision, sizeof decision))
        count++;
    if (!count)
        puts("Load control has had nothing to decide.");
    while (count-- && get(VMCTL_DECISION, count, &decision, sizeof decision))
        printf("%4llu.%03llus  %s\n", decision.time_ns / SECOND,
               decision.time_ns % SECOND / MILLISECOND, make_printable(decision.text));
}

static void audit(void)
{
    int problems = check(vmctl(VMCTL_AUDIT, 0, 0, NULL, 0), "cannot audit");

    if (problems)
        die(EXIT_FAILED, "the audit found %d problem%s", problems, problems == 1 ? "" : "s");
    puts("audit: no problems");
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);
    if (!argc)
        list_options();
    for (int i = 0; i < argc; i++) {
        if (strchr(argv[i], '='))
            set_option(argv[i]);
        else if (!strcmp(argv[i], "policies"))
            list_policies();
        else if (!strcmp(argv[i], "decisions"))
            list_decisions();
        else if (!strcmp(argv[i], "audit"))
            audit();
        else
            show_option(argv[i]);
    }
    return 0;
}
