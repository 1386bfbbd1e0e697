/*
 * Where `explain` sends a narration that the shell has redirected.
 *
 * The narrator (mm/observe/narrate.h) can't sleep, and a write to a pipe or a file may have to. So
 * the narrator keeps a fault's lines, and the process writes them when the fault is over.
 */
#pragma once

#include "kernel/base/event.h"

#include <stdbool.h>

/* Narrates the caller's faults from its next exec on. Returns 0 or a negative errno. */
int explain_start(bool follow_redirection);

/* Writes the lines that the narrator has kept. May sleep. */
void explain_write(void);

/* Call after each page fault. */
static inline void explain_note_fault_end(void)
{
    if (__builtin_expect(event_listeners, 0))
        explain_write();
}
