#include "user/libc/include/stdlib.h"

#include "user/libc/include/errno.h"
#include "user/libc/include/string.h"

#include <stdbool.h>

#define LONGEST __LONG_MAX__

static unsigned long long random_state = 1;

/* 36, which is too large for any base, if the character is not a digit or a letter. */
static int digit_value(char character)
{
    char lower = (char)(character | ' ');

    if (character >= '0' && character <= '9')
        return character - '0';
    return lower >= 'a' && lower <= 'z' ? lower - 'a' + 10 : 36;
}

long strtol(const char *text, char **end, int base)
{
    const char *next = text;
    unsigned long long value = 0;

    while (*next && strchr(" \t\n\v\f\r", *next))
        next++;

    bool negative = *next == '-';
    next += negative || *next == '+';

    bool hex_prefix = next[0] == '0' && (next[1] | ' ') == 'x' && digit_value(next[2]) < 16;
    if (base == 0)
        base = hex_prefix ? 16 : *next == '0' ? 8 : 10;
    if (base == 16 && hex_prefix)
        next += 2;

    const char *digits = next;
    unsigned long long limit = (unsigned long long)LONGEST + negative;
    for (; digit_value(*next) < base; next++)
        if (value <= limit)
            value = value * base + digit_value(*next);
    if (end)
        *end = (char *)(next == digits ? text : next);
    if (value > limit) {
        errno = ERANGE;
        value = limit;
    }
    return (long)(negative ? -value : value);
}

long atol(const char *text)
{
    return strtol(text, NULL, 10);
}

int atoi(const char *text)
{
    return atol(text);
}

int abs(int number)
{
    return number < 0 ? -number : number;
}

/* A linear congruential generator. Its high bits are the most random. */
int rand(void)
{
    random_state = random_state * 6364136223846793005ULL + 1;
    return (int)(random_state >> 33);
}

void srand(unsigned seed)
{
    random_state = seed;
}

char *strcpy(char *restrict to, const char *restrict from)
{
    return memcpy(to, from, strlen(from) + 1);
}

char *strcat(char *restrict to, const char *restrict from)
{
    strcpy(to + strlen(to), from);
    return to;
}
