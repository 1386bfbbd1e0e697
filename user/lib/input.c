#include "user/lib/input.h"

#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static bool read_input(const char *path, input_reader *reader)
{
    bool is_standard = !strcmp(path, "-");
    int descriptor = is_standard ? STDIN : open(path, O_RDONLY);
    int error = descriptor < 0 ? descriptor : reader(descriptor, path);

    if (descriptor >= 0 && !is_standard)
        close(descriptor);
    if (error)
        warn("%s: %s", path, error_text(error));
    return !error;
}

bool read_inputs(char *const *paths, input_reader *reader)
{
    bool ok = *paths || read_input("-", reader);

    for (; *paths; paths++)
        ok &= read_input(*paths, reader);
    return ok;
}
