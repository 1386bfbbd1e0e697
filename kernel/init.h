/*
 * Init, the first process. It never leaves the kernel. It starts the daemons and then the command
 * or the shell, and adopts orphans. When that first program ends, so does everything else.
 */
#pragma once

void init_start(void);
