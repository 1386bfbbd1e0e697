/* Counts the page faults that it takes to use memory, before and after a fork. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGES 100

volatile char memory[PAGES][4096] __attribute__((aligned(4096)));

static long faults(void)
{
    struct rusage usage;

    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_minflt + usage.ru_majflt;
}

static void touch_all(const char *who, int write)
{
    long before = faults();

    for (int page = 0; page < PAGES; page++)
        if (write)
            memory[page][0] = 1;
        else
            (void)memory[page][0];

    long taken = faults() - before;
    printf("%s %s: %ld faults\n", who, write ? "writes" : "reads", taken);
    fflush(stdout);
}

int main(void)
{
    touch_all("parent", 1);
    touch_all("parent", 1);
    if (fork() == 0) {
        touch_all("child", 0);
        touch_all("child", 1);
        return 0;
    }
    wait(NULL);
    touch_all("parent", 1);
    return 0;
}
