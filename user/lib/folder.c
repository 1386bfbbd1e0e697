#include "user/lib/folder.h"

#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/lib/terminal.h"

void names_insert(struct name **names, const char *text)
{
    while (*names && strcmp((*names)->text, text) < 0)
        names = &(*names)->next;
    if (*names && !strcmp((*names)->text, text))
        return;

    size_t size = strlen(text) + 1;
    struct name *name = allocate(sizeof *name + size);
    memcpy(name->text, text, size);
    name->next = *names;
    *names = name;
}

void names_free(struct name *names)
{
    while (names) {
        struct name *next = names->next;

        free(names);
        names = next;
    }
}

void names_print(const struct name *names)
{
    size_t width = 0, column = 0, columns = terminal_columns();

    for (const struct name *name = names; name; name = name->next)
        width = MAX(width, strlen(name->text) + 2);
    for (const struct name *name = names; name; name = name->next) {
        print_printable(name->text);
        column += width;
        if (name->next && column + width <= columns) {
            printf("%*s", (int)(width - strlen(name->text)), "");
        } else {
            putchar('\n');
            column = 0;
        }
    }
}

int folder_list(const char *path, bool hidden_too, struct name **names)
{
    _Alignas(struct dirent64) char entries[512] = {0};
    int folder = open(path, O_RDONLY | O_DIRECTORY), size;

    *names = NULL;
    if (folder < 0)
        return folder;
    while ((size = syscall(SYS_getdents64, folder, entries, sizeof entries)) > 0) {
        for (int at = 0; at < size;) {
            const struct dirent64 *entry = (const struct dirent64 *)&entries[at];

            if (hidden_too || *entry->d_name != '.')
                names_insert(names, entry->d_name);
            at += entry->d_reclen;
        }
    }
    close(folder);
    return size;
}

bool is_folder(const char *path)
{
    struct stat64 status = {0};

    return !stat(path, &status) && (status.st_mode & S_IFMT) == S_IFDIR;
}

char *path_join(const char *folder, const char *name)
{
    size_t size = strlen(folder) + strlen(name) + sizeof "/";
    char *path = allocate(size);

    format(path, size, "%s/%s", folder, name);
    return path;
}
