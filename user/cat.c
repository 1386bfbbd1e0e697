#include "lib/string.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static const struct usage usage = {
    .operands = "[FILE...]",
    .about = "Copy the files to standard output. With no file, or for -, copy standard input.",
    .max_operands = ANY_NUMBER,
};

/* Returns 0, or the error that reading met. */
static int copy(int descriptor)
{
    static char buffer[PAGE_SIZE];
    int size;

    while ((size = read(descriptor, buffer, sizeof buffer)) > 0)
        check(write_all(STDOUT, buffer, (size_t)size), "cannot write the output");
    return size;
}

static bool cat(const char *path)
{
    bool is_input = !strcmp(path, "-");
    int descriptor = is_input ? STDIN : open(path, O_RDONLY);
    int error = descriptor < 0 ? descriptor : copy(descriptor);

    if (descriptor >= 0 && !is_input)
        close(descriptor);
    if (error)
        warn("%s: %s", path, error_text(error));
    return !error;
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);

    bool ok = argc || cat("-");
    for (int i = 0; i < argc; i++)
        ok &= cat(argv[i]);
    return ok ? 0 : EXIT_FAILED;
}
