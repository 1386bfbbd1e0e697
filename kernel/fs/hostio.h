/*
 * The host's standard streams, for `faultline run -- COMMAND`. To a program they look like pipes,
 * except that an output stream is a terminal if the host's is.
 */
#pragma once

#include "kernel/fs/file.h"

extern const struct file_kind host_input_kind, host_output_kind, host_error_kind;

/* The kind of file for descriptor 0, 1 or 2. */
const struct file_kind *hostio_kind(int descriptor);

void hostio_listen(void);

/* Would a read of standard input return at once? Asks the host for input if none is on its way. */
bool hostio_input_ready(void);
