/* The host's standard streams, for `faultline run -- COMMAND`. To a program they look like pipes.
 */
#pragma once

#include "kernel/fs/file.h"

extern const struct file_kind host_input_kind, host_output_kind, host_error_kind;

void hostio_listen(void);
