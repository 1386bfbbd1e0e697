/* Uses what user/libc offers. Its output must be the same with that library and with glibc. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static void print_numbers(void)
{
    char text[8], *end;

    printf("%d|%5d|%-5d|%05d|%+d|%.3d|%u|%lld|%zu\n", INT_MIN, 42, 42, -42, 7, 7, UINT_MAX,
           (long long)INT64_MIN, sizeof(uint64_t));
    printf("%x|%#X|%#o|%08x|%p|%c|%%|%*s|%-4s|%.2s\n", 255, 255, 8, 4096, (void *)4096, 'c', 4, "a",
           "b", "cde");
    printf("%f|%.2f|%8.3f|%.0f|%.0f|%.1f|%.2f\n", 1.5, 0.999, -3.14159, 2.5, 3.5, 0.25, 1e15);
    printf("%d ", snprintf(text, sizeof text, "%d", atoi(" +123456789x")));
    puts(text);
    printf("%ld %ld ", strtol("-0x1f", NULL, 0), strtol("99999999999", NULL, 10));
    printf("%ld ", strtol("017z", &end, 0));
    puts(end);
}

int main(int argc, char **argv)
{
    char *line = calloc(1, 32);
    int *shared = mmap(NULL, sysconf(_SC_PAGESIZE), PROT_READ | PROT_WRITE,
                       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int status = 0;

    print_numbers();
    if (fgets(line, 16, stdin))
        fputs(strcat(line, argv[argc - 1]), stdout);
    printf(" %d", getchar());
    printf(" %d\n", open("nonesuch", O_RDONLY) == -1 && errno == ENOENT);
    fflush(stdout);
    if (fork() == 0) {
        *shared = 5;
        _exit(3);
    }
    wait(&status);
    printf("%d %d", WEXITSTATUS(status), *shared);
    free(line);
}
