/*
 * Output. Standard output is written a line at a time, so that the lines of several processes
 * don't mix and a crash loses none. lib/format.h lists the conversions.
 */
#pragma once

#include "lib/format.h"

#include <stdbool.h>

int putchar(int character);
int puts(const char *line);
void printf(const char *pattern, ...) PRINTF_LIKE(1);

/* Written before it returns, after whatever standard output was holding. */
void dprintf(int descriptor, const char *pattern, ...) PRINTF_LIKE(2);

/* Writes an unfinished line. Returns the first error since the last flush, or 0. */
int flush(void);

/* Writes again after a short or interrupted write. Returns 0 or a negative errno. */
int write_all(int descriptor, const void *buffer, size_t size);

/* Ends a line that has reached `indent`, breaking `text` between words to fit 80 columns. */
void print_wrapped(size_t indent, const char *text);

bool isatty(int descriptor);

/* A name that came from outside may hold characters that command the terminal. They become '?'. */
char *make_printable(char *text);
void print_printable(const char *text);

/* With its quotation marks. A byte outside ASCII is read as Latin-1. */
void print_json_string(const char *text);
