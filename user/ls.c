#include "user/lib/folder.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static bool show_all, show_sizes;

static const struct usage usage = {
    .operands = "[FILE...]",
    .about = "List files, or what a folder holds. The programs are in /.",
    .options =
        (const struct option[]){
            {"all", 'a', NULL, "also list names that start with a dot", .flag = &show_all},
            {"long", 'l', NULL, "show each file's size in bytes and in pages", .flag = &show_sizes},
            {0},
        },
    .max_operands = ANY_NUMBER,
};

static void print_file(const char *name, const struct stat64 *status)
{
    if (show_sizes)
        printf("%10lld %6lld ", status->st_size, (status->st_size + PAGE_SIZE - 1) / PAGE_SIZE);
    if (isatty(STDOUT))
        print_printable(name);
    else
        printf("%s", name);
    putchar('\n');
}

static int list_folder(const char *path)
{
    struct name *names;
    int error = folder_list(path, show_all, &names);

    if (!show_sizes && isatty(STDOUT)) {
        names_print(names);
    } else {
        for (const struct name *name = names; name; name = name->next) {
            struct stat64 status = {0};
            char *full_path = path_join(path, name->text);

            stat(full_path, &status);
            free(full_path);
            print_file(name->text, &status);
        }
    }
    names_free(names);
    return error;
}

static bool list(const char *path)
{
    struct stat64 status = {0};
    int error = stat(path, &status);

    if (!error && (status.st_mode & S_IFMT) == S_IFDIR)
        error = list_folder(path);
    else if (!error)
        print_file(path, &status);
    if (error)
        warn("%s: %s", path, error_text(error));
    return !error;
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);
    if (show_sizes)
        printf("%10s %6s NAME\n", "BYTES", "PAGES");

    bool ok = argc || list(".");
    for (int i = 0; i < argc; i++)
        ok &= list(argv[i]);
    return ok ? 0 : EXIT_FAILED;
}
