/* A program for gdb to follow. Its argument picks what it does. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE  4096
#define INTS  (PAGE / (int)sizeof(int))
#define PAGES 48

int x[INTS] __attribute__((aligned(PAGE)));
int big[PAGES * INTS] __attribute__((aligned(PAGE)));
int seeded[2 * INTS] __attribute__((aligned(PAGE))) = {[INTS] = 77};
char *current; /* the kernel has one too */

static void store(int *where, int value)
{
    int doubled = 2 * value;

    *where = doubled; /* NOLINT(clang-analyzer-core.NullDereference): one mode crashes */
}

static void sweep(int rounds)
{
    for (int round = 1; round <= rounds; round++)
        for (int page = 0; page < PAGES; page++)
            store(&big[page * INTS], round * 1000 + page);
}

static void fork_and_sweep(void)
{
    store(x, 1);
    for (int child = 0; child < 3; child++)
        if (!fork()) {
            store(x, 2);
            sweep(3);
            _exit(0);
        }
    while (wait(NULL) > 0)
        continue;
}

static void use_heap(void)
{
    char deep[8 * PAGE];
    char *buf = current = malloc(16 * PAGE);

    store(x, 1);
    buf[2 * PAGE] = buf[4 * PAGE] = deep[3 * PAGE] = 1;
    free(buf);
}

static void increment(void)
{
    __asm__ volatile("incl x");
}

static int count_three_times(void)
{
    increment();
    increment();
    increment();
    return 0;
}

/* The second buffer is in no region. */
static int make_calls(int file)
{
    return read(file, x, 4) != 4 || pipe((int *)sbrk(0) + 64 * INTS) != -1;
}

/* Only the second half of the file is mapped. */
static void write_file(void)
{
    int file = open("/tmp/notes", O_RDWR | O_CREAT, 0600);

    if (write(file, big, 2 * PAGE) == 2 * PAGE)
        current = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, PAGE);
}

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "";

    if (!strcmp(mode, "fork"))
        fork_and_sweep();
    if (!strcmp(mode, "heap"))
        use_heap();
    if (!strcmp(mode, "file"))
        write_file();
    if (!strcmp(mode, "read"))
        return make_calls(open(argv[0], O_RDONLY));
    if (!strcmp(mode, "count"))
        return count_three_times();
    if (!strcmp(mode, "crash"))
        store(NULL, 1);
    if (!strcmp(mode, "echo"))
        return putchar(getchar()) == EOF;
    while (!strcmp(mode, "spin"))
        sweep(1);
    store(x, 21);
    sweep(2);
    printf("x is %d", x[0]);
    return 0;
}
