#include "user/sh/complete.h"

#include "lib/string.h"
#include "user/sh/builtins.h"

struct name *completions(const char *prefix, size_t length)
{
    struct name *all, *matches = NULL;

    folder_list(".", *prefix == '.', &all);
    for (const struct builtin *builtin = builtins; builtin->name; builtin++)
        names_insert(&all, builtin->name);
    for (const struct name *name = all; name; name = name->next)
        if (!strncmp(name->text, prefix, length))
            names_insert(&matches, name->text);
    names_free(all);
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
