/* Replacing a process's program with a static ELF executable, or with a script's interpreter. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define ARGUMENT_MAX  (128 * 1024) /* bytes of one string, as on Linux */
#define ARGUMENTS_MAX (256 * 1024) /* bytes of arguments and environment */

/* Terminated strings, end to end in kernel memory: the arguments, then the environment. */
struct arguments {
    char *strings;
    size_t size;
    uint32_t argc, envc;
};

/*
 * Maps the program and builds its stack; its pages come later, by faults. Returns 0 with the trap
 * frame set to enter it, or a negative errno with the caller unchanged. Sleeps.
 */
int exec(const char *path, const struct arguments *arguments);
