#pragma once

#include "user/lib/folder.h"

#include <stddef.h>

/*
 * `word` has a folder's path, which may be empty, and then `length` characters of a name. Gives the
 * names that start like that. Without a folder, programs and builtins count too. A folder's name
 * ends in a slash.
 */
struct name *completions(const char *word, size_t folder_length, size_t length);

/* How many characters all of these names start with. */
size_t completions_common_length(const struct name *names);
