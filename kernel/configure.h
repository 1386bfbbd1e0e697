/* Putting the options into effect, at boot and later. */
#pragma once

#include "kernel/options.h"

/* Reads the command line into `settings`, or stops the boot. Returns whether `frames` was given. */
bool configure_read(char *command_line);

/* Applies those that take effect at once and can't fail. */
void configure_apply(void);

/* Changes one option of the running system. On failure `error` says why. May sleep. */
bool configure_change(const char *word, char error[OPTION_ERROR_SIZE]);
