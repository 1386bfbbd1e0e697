/* How a program starts and ends, and how it says what went wrong. */
#pragma once

#include "lib/format.h"

enum exit_status {
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_NOT_RUNNABLE = 126,
    EXIT_NOT_FOUND = 127,
    EXIT_SIGNAL = 128, /* plus the signal's number */
};

extern const char *program_name;
extern char **environ;

/* Flushes standard output first, and turns success into failure if any of it was lost. */
_Noreturn void exit(int status);

/* These print "program: message" on standard error, with control characters as '?'. */
void warn(const char *pattern, ...) PRINTF_LIKE(1);
_Noreturn void die(int status, const char *pattern, ...) PRINTF_LIKE(2);

/* What a system call's negative result means. */
const char *error_text(int error);

/* Returns `result` unless it is an error, which ends the program with "what: reason". */
int check(int result, const char *what);

/* Becomes the command `arguments[0]`, or says why not and exits with 126 or 127. */
_Noreturn void exec_command(char *const *arguments);

/* The shell's number for a status from wait4: the exit status, or 128 plus the signal. */
int exit_status_of(int wait_status);
