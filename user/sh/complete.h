#pragma once

#include "user/lib/folder.h"

#include <stddef.h>

/* The files and builtins whose names start with the `length` characters at `prefix`. */
struct name *completions(const char *prefix, size_t length);

/* How many characters all of these names start with. */
size_t completions_common_length(const struct name *names);
