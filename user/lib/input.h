/* The input files of a filter such as cat or grep. */
#pragma once

#include <stdbool.h>

/* Reads one open file, and gives 0 or a negative errno. */
typedef int input_reader(int descriptor, const char *path);

/*
 * Calls `reader` for each path, up to a NULL. With no path, or for "-", it gets standard input.
 * Reports each error, and returns false if there was one.
 */
bool read_inputs(char *const *paths, input_reader *reader);
