/* One command: the words and redirections from `text` up to the next operator. */
#pragma once

#include <stdbool.h>

bool command_is_builtin(const char *text);

/* Runs a builtin in the shell itself, and undoes its redirections. Returns its status. */
int command_run_builtin(const char *text);

/* In a child: becomes the command. */
_Noreturn void command_exec(const char *text);
