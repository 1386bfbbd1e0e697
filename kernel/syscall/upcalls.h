/* What system calls need from the top floor, which owns the options and start-up. */
#pragma once

#include "lib/abi/vmctl.h"

#include <stdbool.h>

#define OPTION_ERROR_SIZE 512

/* kernel/configure.c: changes one option. On failure `error` says why. May sleep. */
bool configure_change(const char *word, char error[OPTION_ERROR_SIZE]);

/* kernel/configure.c: false if there is no option with that number. */
bool configure_describe(uint32_t number, struct vm_option *description);

/* kernel/options.c: an index into policies[], or -1. */
int options_find_policy(const char *name);

/* kernel/init.c: asks init to shut down, with status 0. Doesn't sleep. */
void init_power_off(void);
