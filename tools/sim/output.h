/*
 * The engine's output, which `faultline sim` reads: host_print() and host_refuse() write to it.
 * It is kept apart from the C library's stdout, so a printf in a policy can't get into the results.
 */
#pragma once

#include <stdbool.h>

/* Takes over standard output. From then on, whatever else is printed goes to standard error. */
void output_start(void);

bool output_flush(void);

/* As host_refuse(), but for a signal handler. */
_Noreturn void output_refuse_now(const char *message);

/* Prints the text as a JSON string. */
void output_json_string(const char *text);
