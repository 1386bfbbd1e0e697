/* room processes|tables: takes as much of the kernel's own memory as a default boot has room for.
 */
#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

#define TABLE_SPAN (4 << 20)

int main(int argc, char **argv)
{
    if (!strcmp(argv[argc - 1], "tables")) {
        volatile char *start = mmap(NULL, 500U * TABLE_SPAN, PROT_READ | PROT_WRITE,
                                    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

        for (uint32_t table = 0; table < 500; table++)
            start[table * TABLE_SPAN] = 1;
        return 0;
    }
    for (int count = 0; count < 400; count++) {
        int child = fork();

        if (child < 0)
            return 1;
        if (child == 0)
            for (;;)
                syscall(SYS_pause);
    }
    return 0;
}
