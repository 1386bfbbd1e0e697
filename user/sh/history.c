#include "user/sh/history.h"

#include "lib/string.h"
#include "user/lib/malloc.h"

#define HISTORY_LINES 64

static char *lines[HISTORY_LINES]; /* the newest first */

void history_add(const char *line)
{
    size_t size = strlen(line) + 1, blanks = 0;

    while (line[blanks] == ' ')
        blanks++;
    if (!line[blanks] || (*lines && !strcmp(*lines, line)))
        return;
    free(lines[HISTORY_LINES - 1]);
    memmove(lines + 1, lines, sizeof lines - sizeof *lines);
    *lines = memcpy(allocate(size), line, size);
}

const char *history_get(unsigned age)
{
    return age >= 1 && age <= HISTORY_LINES ? lines[age - 1] : NULL;
}
