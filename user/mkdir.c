#include "lib/string.h"
#include "user/lib/folder.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static bool with_parents;

static const struct usage usage = {
    .operands = "FOLDER...",
    .about = "Make folders.",
    .options =
        (const struct option[]){
            {"parents", 'p', NULL, "make their parents too, and accept a folder that exists",
             .flag = &with_parents},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
};

static int make(const char *path)
{
    int error = syscall(SYS_mkdir, path, 0777);

    return error && with_parents && is_folder(path) ? 0 : error;
}

/* If a parent can't be made, neither can the folder itself, and its error is the one to show. */
static void make_parents(char *path)
{
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        make(path);
        *slash = '/';
    }
}

int main(int argc, char **argv)
{
    int status = 0;

    argc = parse_options(&usage, argv);
    for (int i = 0; i < argc; i++) {
        if (with_parents)
            make_parents(argv[i]);

        int error = make(argv[i]);
        if (error) {
            warn("%s: %s", argv[i], error_text(error));
            status = EXIT_FAILED;
        }
    }
    return status;
}
