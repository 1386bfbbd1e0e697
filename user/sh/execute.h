#pragma once

/* Runs a line that `syntax_check` has passed, and sets $?. */
void execute(const char *line);
