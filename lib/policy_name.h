/*
 * Finds a replacement policy by any name that a book gives it. Letter case, blanks, '-' and '_'
 * don't matter, so "Second Chance" finds second-chance. The kernel and the simulator both use this.
 */
#pragma once

#include "lib/string.h"

#include <stdbool.h>

/* The name of policy number `index`, or NULL past the last. */
typedef const char *policy_name_of(int index);

/* Takes the next character that matters from the text, in lower case. Returns 0 at its end. */
static inline int policy_name_next(const char **at, const char *end)
{
    while (*at < end) {
        char character = *(*at)++;

        if (character != ' ' && character != '-' && character != '_')
            return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
    }
    return 0;
}

static inline bool policy_name_equals(const char *name, const char *text, size_t length)
{
    const char *name_end = name + strlen(name), *text_end = text + length;

    for (;;) {
        int character = policy_name_next(&name, name_end);

        if (character != policy_name_next(&text, text_end))
            return false;
        if (!character)
            return true;
    }
}

/* The number of the policy that `length` bytes of `text` name, or -1. A policy's own name wins. */
static inline int policy_name_find(policy_name_of *name_of, const char *text, size_t length)
{
    static const struct {
        const char *book, *ours;
    } aliases[] = {
        {"optimal", "opt"},
        {"optimum", "opt"},
        {"min", "opt"},
        {"belady's", "opt"},
        {"fcfs", "fifo"},
        {"nur", "nru"},
        {"not recently used", "nru"},
        {"not used recently", "nru"},
        {"not frequently used", "nfu"},
        {"first in first out", "fifo"},
        {"last in first out", "lifo"},
        {"least recently used", "lru"},
        {"most recently used", "mru"},
        {"least frequently used", "lfu"},
        {"most frequently used", "mfu"},
        {"rand", "random"},
        {"ageing", "aging"},
        {"additional reference bits", "aging"},
        {"sc", "second-chance"},
        {"2nd chance", "second-chance"},
        {"esc", "clock-dirty"},
        {"enhanced second chance", "clock-dirty"},
        {"enhanced clock", "clock-dirty"},
        {"working set", "ws"},
        {"page fault frequency", "pff"},
    };

    for (int i = 0; name_of(i); i++)
        if (strlen(name_of(i)) == length && !strncmp(name_of(i), text, length))
            return i;
    for (int i = 0; name_of(i); i++)
        if (policy_name_equals(name_of(i), text, length))
            return i;
    for (size_t a = 0; a < sizeof aliases / sizeof *aliases; a++)
        for (int i = 0; policy_name_equals(aliases[a].book, text, length) && name_of(i); i++)
            if (!strcmp(name_of(i), aliases[a].ours))
                return i;
    return -1;
}
