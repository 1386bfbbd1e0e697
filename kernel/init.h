/*
 * Init, the first process. It never leaves the kernel. It starts the daemons and then the command
 * or the shell, and adopts orphans. When that first program ends, so does everything else.
 */
#pragma once

void init_start(void);

/* Asks init to shut down, with status 0. Doesn't sleep. */
void init_power_off(void);
