/* What a process is running: the file, which may not be written meanwhile, and the command line. */
#pragma once

#include "kernel/fs/entry.h"

struct program {
    uint32_t users; /* processes, since fork shares it */
    struct entry *file;
    uint32_t size;
    char arguments[]; /* terminated strings, cut to fit a page; for /proc/PID/cmdline */
};

/* Gives 0 or a negative errno. The new program has one user. None of these sleeps. */
int program_open(const struct node *file, const char *arguments, uint32_t size,
                 struct program **program);

/* Accepts NULL. */
void program_release(struct program *program);
