/*
 * The kernel's options, as "key=value" words. One table serves the boot command line and vmctl.
 * This only reads and describes them, and needs nothing else from the kernel; configure.h acts.
 */
#pragma once

#include "kernel/base/settings.h"
#include "kernel/syscall/upcalls.h"
#include "lib/abi/vmctl.h"

#include <stdbool.h>

void options_set_defaults(struct settings *values);

/* Stores one word's value. If it can't, it changes nothing, and `error` names the valid choices. */
bool options_parse(const char *word, bool booting, struct settings *values,
                   char error[OPTION_ERROR_SIZE]);

/* Cuts the next word out of a command line, in place; NULL at its end. Double quotes group. */
char *options_next_word(char **line);

/* False if there is no option with that number. */
bool options_describe(uint32_t number, const struct settings *values,
                      struct vm_option *description);
