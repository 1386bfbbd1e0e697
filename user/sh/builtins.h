/* The commands that run inside the shell. */
#pragma once

struct builtin {
    const char *name, *operands, *help;
    int (*run)(char **operands); /* NULL for `time`, which is part of the grammar */
};

/* Ends with a NULL name. */
extern const struct builtin builtins[];

const struct builtin *builtin_find(const char *name);

/* Returns the status for $?. */
int builtin_run(const struct builtin *builtin, char **operands);
