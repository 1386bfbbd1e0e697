/* A program with a student's mistakes. Its argument chooses one. Tests find lines by comment. */
#include <assert.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTBEGIN: the mistakes are on purpose. */

int table[4096] __attribute__((aligned(4096)));
static char *volatile nowhere;
static volatile int zero;

static void store(void)
{
    *nowhere = 1; /* null */
}

static int recurse(int depth)
{
    return zero ? 0 : recurse(depth + 1) + 1; /* recursion */
}

static void fill_table(void)
{
    table[2048] = 1; /* table */
}

static void spin(void)
{
    while (!zero)
        continue;
}

static void *thread(void *argument)
{
    return argument;
}

int main(int argc, char **argv)
{
    const char *mistake = argv[argc - 1];
    pthread_t other;

    printf("isatty %d %d\n", isatty(1), isatty(2));
    if (!strcmp(mistake, "null"))
        store(); /* calls store */
    if (!strcmp(mistake, "library"))
        return (int)strlen(nowhere); /* library */
    if (!strcmp(mistake, "division"))
        return argc / zero; /* division */
    if (!strcmp(mistake, "pointer"))
        ((void (*)(void))nowhere)(); /* pointer */
    if (!strcmp(mistake, "assertion"))
        assert(zero); /* assertion */
    if (!strcmp(mistake, "recursion"))
        return recurse(0);
    if (!strcmp(mistake, "table"))
        fill_table();
    if (!strcmp(mistake, "spin"))
        spin();
    if (!strcmp(mistake, "input"))
        getchar(); /* input */
    if (!strcmp(mistake, "thread"))
        return pthread_create(&other, NULL, thread, NULL) != 0;
    if (!strcmp(mistake, "semaphore"))
        return sem_open("/named", O_CREAT, 0600, 1) == SEM_FAILED;
    if (!strcmp(mistake, "mount") && syscall(SYS_mount, 0, 0, 0, 0, 0))
        abort();
    if (!strcmp(mistake, "harmless"))
        syscall(SYS_mount, 0, 0, 0, 0, 0);
    if (!strcmp(mistake, "memory"))
        for (;;)
            memset(malloc(1 << 20), 1, 1 << 20);
    return !strcmp(mistake, "status");
}

/* NOLINTEND */
