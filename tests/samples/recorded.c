/* Every way of touching a page that a recording must get right. Nothing here depends on time. */
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE       ((size_t)4096)
#define PAGES      40
#define AREA       ((char *)0x40000000)
#define CHILD_ONLY (AREA + PAGES * PAGE)

static sigjmp_buf after_fault;

static void on_fault(int number)
{
    siglongjmp(after_fault, number);
}

/* The child runs, and makes a system call, while its parent sleeps in the middle of another. */
static void read_from_child(void)
{
    int ends[2];

    if (pipe(ends) != 0)
        exit(1);
    if (fork() == 0) {
        memset(CHILD_ONLY, 1, PAGE);
        _exit(write(ends[1], CHILD_ONLY, 100) != 100);
    }
    if (read(ends[0], AREA + 30 * PAGE - 50, 100) != 100 || wait(NULL) < 0)
        exit(1);
}

int main(int argc, char **argv)
{
    static const uint8_t load_and_return[] = {0xb8, 1, 2, 3, 4, 0xc3};
    char *to = AREA + 2 * PAGE + 1, *from = AREA + 10 * PAGE + 2, *code = AREA + 20 * PAGE - 2;
    size_t words = 2 * PAGE / 4;

    if (mmap(AREA, (PAGES + 1) * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != AREA)
        return 1;

    /* A store, a repeated copy and an instruction that each lie across two pages. */
    __asm__ volatile("movl $1, (%0)" : : "r"(AREA + PAGE - 2) : "memory");
    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(words) : : "memory");
    memcpy(code, load_and_return, sizeof load_and_return);
    ((void (*)(void))code)();

    if (write(STDOUT_FILENO, AREA, PAGES * PAGE) < 0)
        return 1;
    read_from_child();

    signal(SIGSEGV, on_fault);
    if (!sigsetjmp(after_fault, 1))
        *(volatile char *)(AREA - PAGE) = 1;

    if (argc > 1)
        execv(argv[1], argv + 1);
    return 0;
}
