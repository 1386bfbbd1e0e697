/* Writes to one page, before and after another process has had the CPU. */
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

volatile int x[1024] __attribute__((aligned(4096))); /* a page to itself */

/* The child uses the CPU only after it has read our byte, and we sleep until it has ended. */
static void let_child_run(int pipe_to_child)
{
    write(pipe_to_child, "!", 1);
    wait(NULL);
}

static void write_four_times(int pipe_to_child)
{
    x[0] = 1;
    x[0] = 2;
    x[0] = 3;
    let_child_run(pipe_to_child);
    x[0] = 4;
}

int main(void)
{
    int ends[2];
    char byte;

    pipe(ends);
    if (fork() == 0)
        return read(ends[0], &byte, 1) != 1;
    write_four_times(ends[1]);
    printf("x[0] is %d\n", x[0]);
    return 0;
}
