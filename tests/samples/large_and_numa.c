/*
 * For hugepages=4 nodes=2. Puts a 4 MiB page at 0x40000000 and two small pages at 0x50000000, one
 * on each node. Then it runs each argument in the shell, with its own pid in place of %d.
 */
#include <linux/mempolicy.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static int *map(uintptr_t address, size_t size, int flags)
{
    return mmap((void *)address, size, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | flags, -1, 0);
}

static void run(const char *pattern)
{
    char line[200];

    snprintf(line, sizeof line, pattern, getpid());
    if (fork() == 0)
        _exit(execl("/sh", "sh", "-c", line, NULL));
    wait(NULL);
}

int main(int argc, char **argv)
{
    int *large = map(0x40000000, 8 << 20, MAP_HUGETLB), *small = map(0x50000000, 8192, 0);
    unsigned both = 3, second = 2;

    if (large == MAP_FAILED) {
        perror("mmap");
        return 1;
    }
    syscall(SYS_sched_setaffinity, 0, sizeof second, &second);
    syscall(SYS_mbind, small, 8192, MPOL_INTERLEAVE, &both, 33, 0);
    large[5000] = 42;
    small[0] = 7;
    small[1024] = 7;
    for (int i = 1; i < argc; i++)
        run(argv[i]);
    return large[5000] != 42;
}
