/*
 * hot_and_scan WORK: uses 24 hot pages between the pages of a long scan, and prints its page-ins.
 * FIFO evicts the hot pages again and again, and a policy that uses the accessed bits keeps them.
 * With WORK 0 the CPU is mostly idle. With more, the run lasts several working-set windows.
 */
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define HOT  24
#define COLD 200
#define PAGE 4096

static volatile char hot[HOT][PAGE], cold[COLD][PAGE];

static uint32_t page_ins(void)
{
    struct vm_process self;

    vmctl(VMCTL_PROCESS, 0, 0, &self, sizeof self);
    return (uint32_t)self.page_ins;
}

int main(int argc, char **argv)
{
    int work = (argv[argc - 1][0] - '0') * 5000;

    for (int i = 0; i < COLD; i++)
        cold[i][0] = 1;

    uint32_t before = page_ins();
    for (int i = 0; i < 3 * COLD; i++) {
        cold[i % COLD][0]++;
        for (int page = 0; page < HOT; page++)
            hot[page][0]++;
        for (volatile int spin = 0; spin < work; spin++)
            continue;
    }
    printf("%u\n", page_ins() - before);
    return 0;
}
