#pragma once

#include "../../../../lib/abi/linux.h"
#include "types.h"

#define WTERMSIG(status)    (0x7f & (status))
#define WEXITSTATUS(status) ((status) >> 8 & 0xff)
#define WIFEXITED(status)   (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) != 0)

pid_t wait(int *status);
pid_t waitpid(pid_t pid, int *status, int flags);
