/* Does the one thing that its first argument names, for the tests of the host's command. */
#include "lib/string.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define PAGES 100

static volatile char pages[PAGES][PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));

/* Prints the first page's address, writes each page in turn, then reads them backwards. */
static int sweep(void)
{
    printf("%x\n", (unsigned)pages);
    for (int i = 0; i < PAGES; i++)
        pages[i][i % 64 * 64] = (char)i;
    for (int i = PAGES - 1; i >= 0; i--)
        if (pages[i][i % 64 * 64] != i)
            return 1;
    return 0;
}

int main(int argc, char **argv)
{
    const char *action = argc > 1 ? argv[1] : "";
    if (strcmp(action, "arguments") == 0) {
        for (int i = 2; i < argc; i++)
            write_all(STDOUT, argv[i], strlen(argv[i]) + 1);
        dprintf(STDERR, "done\n");
        return argc - 2;
    }
    if (strcmp(action, "sweep") == 0)
        return sweep();
    if (strcmp(action, "crash") == 0)
        return *(volatile char *)(argc * PAGE_SIZE);
    if (strcmp(action, "spin") == 0) {
        puts("spinning");
        for (;;)
            pages[0][0]++;
    }
    if (strcmp(action, "chatter") == 0) {
        while (sweep() == 0)
            write_all(STDOUT, (const char *)pages[0], PAGE_SIZE);
    }
    return 1;
}
