/* Each process's limits on resources, which fork and exec keep. Nothing here sleeps. */
#pragma once

#include "lib/abi/linux.h"

struct process;
struct space;

void limits_init(struct rlimit limits[RLIMIT_COUNT]);
struct rlimit limit_get(const struct process *process, int resource);

/* 0 or a negative errno. */
int limit_set(struct process *process, int resource, struct rlimit limit);

/* Gives an address space the process's limits on its stack and on its size. */
void limits_apply(const struct process *process, struct space *space);
