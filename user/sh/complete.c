#include "user/sh/complete.h"

#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/sh/builtins.h"

static void add_from_folder(struct name **matches, const char *folder, const char *prefix,
                            bool folders_too)
{
    struct name *all;

    folder_list(folder, *prefix == '.', &all);
    for (const struct name *name = all; name; name = name->next) {
        if (strncmp(name->text, prefix, strlen(prefix)) != 0)
            continue;

        char *path = path_join(folder, name->text), *with_slash = path_join(name->text, "");
        if (!is_folder(path))
            names_insert(matches, name->text);
        else if (folders_too)
            names_insert(matches, with_slash);
        free(path);
        free(with_slash);
    }
    names_free(all);
}

static char *copy_of(const char *text, size_t length)
{
    char *copy = memcpy(allocate(length + 1), text, length);

    copy[length] = '\0';
    return copy;
}

struct name *completions(const char *word, size_t folder_length, size_t length)
{
    char *folder = copy_of(word, folder_length), *prefix = copy_of(word + folder_length, length);
    struct name *matches = NULL;

    add_from_folder(&matches, *folder ? folder : ".", prefix, true);
    if (!*folder) {
        add_from_folder(&matches, "/", prefix, false); /* the programs */
        for (const struct builtin *builtin = builtins; builtin->name; builtin++)
            if (!strncmp(builtin->name, prefix, length))
                names_insert(&matches, builtin->name);
    }
    free(folder);
    free(prefix);
    return matches;
}

size_t completions_common_length(const struct name *names)
{
    size_t length = strlen(names->text);

    for (const struct name *name = names->next; name; name = name->next)
        while (strncmp(name->text, names->text, length) != 0)
            length--;
    return length;
}
