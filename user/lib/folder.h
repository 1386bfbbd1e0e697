/* Lists of names, for ls and for the shell's completion. */
#pragma once

#include <stdbool.h>

struct name {
    struct name *next;
    char text[];
};

/* In alphabetical order. A name that starts with a dot is hidden. Returns 0 or a negative errno. */
int folder_list(const char *path, bool hidden_too, struct name **names);

/* Adds a copy of `text` in its alphabetical place, unless it is there already. */
void names_insert(struct name **names, const char *text);
void names_free(struct name *names);

/* In as many columns as fit the terminal. */
void names_print(const struct name *names);

bool is_folder(const char *path);

/* "FOLDER/NAME". The caller frees it. */
char *path_join(const char *folder, const char *name);
