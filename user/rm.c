#include "lib/string.h"
#include "user/lib/folder.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

static bool recursive, force;

static const struct usage usage = {
    .operands = "FILE...",
    .about = "Remove files. One that is open or mapped keeps its pages until it is no longer used.",
    .options =
        (const struct option[]){
            {"recursive", 'r', NULL, "remove folders too, with all that they hold",
             .flag = &recursive},
            {"force", 'f', NULL, "accept a file that does not exist", .flag = &force},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
};

/* NOLINTNEXTLINE(misc-no-recursion): the longest path limits the depth */
static bool remove(const char *path)
{
    int error = syscall(SYS_unlink, path);
    bool emptied = true;

    if (error == -EISDIR && recursive) {
        struct name *names;

        error = folder_list(path, true, &names);
        for (const struct name *name = names; name; name = name->next) {
            char *inner = path_join(path, name->text);

            if (strcmp(name->text, ".") != 0 && strcmp(name->text, "..") != 0)
                emptied &= remove(inner);
            free(inner);
        }
        names_free(names);
        if (!error && emptied)
            error = syscall(SYS_rmdir, path);
    }
    if (error == -ENOENT && force)
        return true;
    if (error)
        warn("%s: %s%s", path, error_text(error), error == -EISDIR ? "; use rm -r" : "");
    return !error && emptied;
}

/* Is the path's last name ".", ".." or the root? rmdir would refuse it after it had been emptied.
 */
static bool is_special(const char *path)
{
    size_t end = strlen(path), dots = 0;

    while (end && path[end - 1] == '/')
        end--;
    for (; end && path[end - 1] == '.'; end--)
        dots++;
    return *path && dots <= 2 && (!end || path[end - 1] == '/');
}

int main(int argc, char **argv)
{
    bool ok = true;

    argc = parse_options(&usage, argv);
    for (int i = 0; i < argc; i++)
        if (is_special(argv[i]))
            die(EXIT_FAILED, "%s: will not remove '.', '..' or '/'", argv[i]);
    for (int i = 0; i < argc; i++)
        ok &= remove(argv[i]);
    return ok ? 0 : EXIT_FAILED;
}
