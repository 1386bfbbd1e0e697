/*
 * The shell. main.c reads a command line, from a script or through editor.c and complete.c.
 * syntax.c splits it into tokens and checks it. execute.c runs it, with builtins.c for the
 * commands that need the shell's own state, and jobs.c for the processes.
 */
#pragma once

#include <stdbool.h>

#define LINE_SIZE 4096 /* with the terminator */

struct shell {
    bool interactive;          /* it owns the terminal, and gives each job a process group */
    int pid;                   /* $$ */
    int status;                /* $? */
    int last_job;              /* $!, or 0 */
    volatile bool interrupted; /* by Ctrl-C, which drops the rest of the line */
};

extern struct shell shell;
