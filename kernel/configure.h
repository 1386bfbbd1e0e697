/* Putting the options into effect, at boot and later. */
#pragma once

#include "kernel/options.h"

/* Reads the command line into `settings`, or stops the boot. Returns whether `frames` was given. */
bool configure_read(char *command_line);

/* Applies those that take effect at once and can't fail. */
void configure_apply(void);

/* At boot, before the first program: sets up load control and local replacement. */
void configure_start(void);
