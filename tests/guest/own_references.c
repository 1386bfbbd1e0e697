/*
 * own_references PAGES FRAMES POLICY...
 *
 * Reads the pages that the letters of PAGES name, in a region with its own policy, and prints the
 * number of faults for each policy. Unlike `refs`, it tells the kernel nothing about a reference.
 */
#include "lib/format.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define PAGES 26

static uint32_t count_faults(const char *letters, uint32_t frames, const char *policy)
{
    const volatile char *region = allocate_pages(PAGES * PAGE_SIZE);
    struct vm_own_policy wanted = {
        .window = 5, .start = (uintptr_t)region, .pages = PAGES, .frames = frames};

    format(wanted.policy, sizeof wanted.policy, "%s", policy);
    check(vmctl(VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted), policy);

    struct cost start = cost_now();
    for (; *letters; letters++)
        (void)region[(*letters - 'a') * PAGE_SIZE];
    return cost_since(start).faults;
}

int main(int argc, char **argv)
{
    uint32_t frames = (uint32_t)parse_integer("FRAMES", argv[2], 1, PAGES);

    count_faults(argv[1], frames, "fifo"); /* loads the program's own pages */
    for (int i = 3; i < argc; i++)
        printf("%u\n", count_faults(argv[1], frames, argv[i]));
    return 0;
}
