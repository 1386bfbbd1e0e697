/*
 * The program that `faultline bench record` records: it sorts NUMBER random words and checks their
 * order. It is plain C, so that the host's compiler can build the same program for Valgrind.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORD_SIZE 16

static int compare(const void *one, const void *other)
{
    return strcmp(one, other);
}

int main(int argc, char **argv)
{
    size_t count = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    char(*words)[WORD_SIZE] = count ? calloc(count, WORD_SIZE) : NULL;
    uint32_t seed = 1;
    int status = 0;

    if (!words) {
        fputs("usage: recorded NUMBER\n", stderr);
        return 2;
    }
    for (size_t i = 0; i < count; i++) {
        seed = seed * 1664525 + 1013904223;
        snprintf(words[i], WORD_SIZE, "%lx", (unsigned long)seed);
    }
    qsort(words, count, WORD_SIZE, compare);
    for (size_t i = 1; i < count; i++)
        status |= strcmp(words[i - 1], words[i]) > 0;
    free(words);
    return status;
}
