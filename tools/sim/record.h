/*
 * A line that holds one address and its kind of access, in either order, and perhaps a size:
 *
 *     0041f7a0 R        s 0x1fffff78 1         M 1ffefff8a0,8
 *
 * No access is spelt with a hexadecimal digit first, so the order needs no declaring. The text must
 * come from a source, which leaves room to read past its end.
 */
#pragma once

#include "lib/replay/scan.h"
#include "tools/sim/hex.h"

#include <string.h>
#include <strings.h>

struct record {
    const char *digits, *digits_end;
    uint64_t address;
    bool write;
};

enum access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE,
};

/* Skips the rest of an access that is spelt out, or returns NULL if it isn't one. */
static inline const char *scan_access_word(const char *at)
{
    static const char *const words[] = {"read", "write", "load", "store", "modify", "instruction"};

    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (!strncasecmp(at, words[i], strlen(words[i])) && at_word_end(at + strlen(words[i])))
            return at + strlen(words[i]);
    return NULL;
}

HOT const char *scan_access(const char *at, struct record *record)
{
    /* A table, since reads and writes come in no order that a branch could predict. */
    static const uint8_t accesses[256] = {
        ['r'] = ACCESS_READ,  ['l'] = ACCESS_READ,  ['i'] = ACCESS_READ,
        ['w'] = ACCESS_WRITE, ['s'] = ACCESS_WRITE, ['m'] = ACCESS_WRITE,
    };
    enum access access = accesses[(uint8_t)*at | 0x20];

    if (access == ACCESS_NONE)
        return NULL;
    record->write = access == ACCESS_WRITE;
    return at_word_end(at + 1) ? at + 1 : scan_access_word(at);
}

HOT const char *scan_address(const char *at, unsigned base, struct record *record)
{
    const char *digits = has_hex_prefix(at) ? at + 2 : at;
    unsigned count = base == 16 ? hex_scan_eight(digits, &record->address) : 0;

    record->digits = at;
    if (count == 8 && kind_of(digits[8]) - 1 < 16)
        at = scan_more_digits(digits + 8, 16, &record->address);
    else
        at = count ? digits + count : scan_number(at, base, &record->address);
    record->digits_end = at;
    return at && at_word_end(at) ? at : NULL;
}

/* Reads from a line's first word to its end, which it returns; or NULL if this is no record. */
HOT const char *record_scan(const char *at, unsigned base, struct record *record)
{
    bool access_first = kind_of(*at) == CHARACTER_OTHER;

    if (access_first && !(at = scan_access(at, record)))
        return NULL;
    if (!(at = scan_address(skip_separators(at), base, record)))
        return NULL;
    if (!access_first && !(at = scan_access(skip_separators(at), record)))
        return NULL;
    if (at_line_end(at))
        return at;
    for (at = skip_separators(at); *at >= '0' && *at <= '9';)
        at++;
    at = skip_separators(at);
    return at_line_end(at) ? at : NULL;
}

/* Valgrind's own messages, which begin ==PID== or --PID--. */
static inline bool is_valgrind_message(const char *at)
{
    return (at[0] == '=' && at[1] == '=') ||
           (at[0] == '-' && at[1] == '-' && at[2] >= '0' && at[2] <= '9');
}
