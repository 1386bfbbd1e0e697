/* Replaces the dashes, arrows, quotes, spaces and digits of typeset text by their ASCII forms. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether the character has an ASCII form. */
bool typography_knows(uint32_t code);

/* Rewrites UTF-8 in place, and returns its new end. The text never grows. */
char *typography_simplify(char *at, const char *end);
