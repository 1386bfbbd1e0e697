/*
 * glutton [COMMAND...]: has a child use up frames and swap until it is killed. With a command, it
 * then uses up the kernel's own memory too, and becomes that command.
 */
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define TABLE_SPAN (1024 * PAGE_SIZE)

static char *map(size_t size)
{
    char *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    check(mmap_error(start), "mmap");
    return start;
}

static void eat_pages(void)
{
    for (volatile char *page = map(512 * TABLE_SPAN);; page += PAGE_SIZE)
        *page = 1;
}

/* Each generation holds 64 page tables and no pages, and waits for the next. */
static void eat_page_tables(void)
{
    int child = 0;

    while (child == 0) {
        char *start = map(64 * TABLE_SPAN);

        for (volatile char *page = start; page < start + 64 * TABLE_SPAN; page += TABLE_SPAN)
            (void)*page;
        child = fork();
        if (child == 0)
            munmap(start, 64 * TABLE_SPAN);
    }
    wait4(child, NULL, 0, NULL);
    exit(0);
}

static void in_a_child(void (*eat)(void))
{
    if (check(fork(), "fork") == 0)
        eat();
    check(wait4(-1, NULL, 0, NULL), "wait");
}

int main(int argc, char **argv)
{
    in_a_child(eat_pages);
    if (argc == 1)
        return 0;
    in_a_child(eat_page_tables);
    exec_command(argv + 1);
}
