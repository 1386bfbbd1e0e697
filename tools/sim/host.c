/* What lib/replay asks of the program around it. */
#include "lib/replay/host.h"

#include "tools/sim/progress.h"

#include <stdio.h>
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

static void put(void *stream, char character)
{
    putc_unlocked(character, stream);
}

void host_print(const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    format_to(put, stdout, pattern, arguments);
    va_end(arguments);
}

/* The message goes to `faultline sim`, which reads standard output, and makes it safe to show. */
void host_refuse(const char *pattern, ...)
{
    va_list arguments;

    progress_clear();
    host_print("\nrefused: ");
    va_start(arguments, pattern);
    format_to(put, stdout, pattern, arguments);
    va_end(arguments);
    exit(2);
}
