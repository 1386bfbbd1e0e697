#include "user/lib/input.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static const struct usage usage = {
    .operands = "[FILE...]",
    .about = "Copy the files to standard output. With no file, or for -, copy standard input.",
    .max_operands = ANY_NUMBER,
};

/* Appending a file to itself would never end. */
static bool is_the_output(int descriptor)
{
    struct stat64 input = {0}, output = {0};

    syscall(SYS_fstat64, descriptor, &input);
    syscall(SYS_fstat64, STDOUT, &output);
    return (input.st_mode & S_IFMT) == S_IFREG && input.st_size && input.st_dev == output.st_dev &&
           input.st_ino == output.st_ino;
}

static int copy(int descriptor, const char *path)
{
    static char buffer[PAGE_SIZE];
    int size;

    if (is_the_output(descriptor))
        die(EXIT_FAILED, "%s: this file is also the output", path);
    while ((size = read(descriptor, buffer, sizeof buffer)) > 0)
        check(write_all(STDOUT, buffer, (size_t)size), "cannot write the output");
    return size;
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    return read_inputs(argv, copy) ? 0 : EXIT_FAILED;
}
