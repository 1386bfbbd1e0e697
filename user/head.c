#include "user/lib/input.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define NOT_GIVEN UINT64_MAX

static uint64_t lines = 10, bytes = NOT_GIVEN;
static bool shows_names;

static const struct usage usage = {
    .operands = "[FILE...]",
    .about = "Copy the start of each file, or of standard input. -5 is short for -n 5.",
    .options =
        (const struct option[]){
            {"lines", 'n', "N", "how many lines (10)", .number = &lines, .kind = QUANTITY_COUNT},
            {"bytes", 'c', "SIZE", "this many bytes instead, such as 100 or 8M", .number = &bytes,
             .kind = QUANTITY_SIZE},
            {0},
        },
    .max_operands = ANY_NUMBER,
};

static int copy_start(int descriptor, const char *path)
{
    static char buffer[PAGE_SIZE];
    static unsigned files;

    if (shows_names)
        printf("%s==> %s <==\n", files++ ? "\n" : "", path);
    for (uint64_t left = bytes == NOT_GIVEN ? lines : bytes; left;) {
        int size = read(descriptor, buffer, sizeof buffer), used = 0;

        if (size <= 0)
            return size;
        for (; used < size && left; used++)
            left -= bytes != NOT_GIVEN || buffer[used] == '\n';
        check(write_all(STDOUT, buffer, (size_t)used), "cannot write the output");
    }
    return 0;
}

int main(int argc, char **argv)
{
    if (argc > 1 && argv[1][0] == '-' && argv[1][1] >= '0' && argv[1][1] <= '9')
        lines = parse_quantity("lines", *++argv + 1, QUANTITY_COUNT, 0, 0);
    shows_names = parse_options(&usage, argv) > 1;
    return read_inputs(argv, copy_start) ? 0 : EXIT_FAILED;
}
