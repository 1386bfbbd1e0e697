/*
 * Eager loading, which is what demand paging is compared with. With paging=eager, exec loads every
 * page of the program's code, data and bss before the first instruction runs.
 *
 * After that they are ordinary pages. The policy may evict them, so a program that is larger than
 * memory still runs. The heap, the stack and mapped files are paged on demand as usual.
 */
#pragma once

/* Call at the end of exec. Does nothing with paging=demand. Sleeps. */
void eager_load(void);
