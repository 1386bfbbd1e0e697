/* The memory that lib/replay asks of the program around it. output.c has the rest. */
#include "lib/replay/host.h"

#include <stdlib.h>

void *host_allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);

    if (!memory)
        host_refuse("out of memory; try fewer runs or frames, or leave out opt and vmin");
    return memory;
}

void host_free(void *memory)
{
    free(memory);
}
