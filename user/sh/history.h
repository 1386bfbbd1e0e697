/* The latest lines that were typed. */
#pragma once

/* Blank lines and repeats are left out. */
void history_add(const char *line);

/* The line from `age` lines ago, counting from 1, or NULL. */
const char *history_get(unsigned age);
