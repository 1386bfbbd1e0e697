#pragma once

#include <stddef.h>

enum input {
    INPUT_LINE,
    INPUT_END,
    INPUT_CANCELLED,
    INPUT_TOO_LONG
};

/* Lets the user type a line of fewer than `size` characters. The newline is not stored. */
enum input edit_line(const char *prompt, char *line, size_t size);
