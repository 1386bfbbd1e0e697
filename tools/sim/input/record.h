/*
 * A line that holds one address and its kind of access, in either order, and perhaps a size:
 *
 *     0041f7a0 R        s 0x1fffff78 1         M 1ffefff8a0,8
 *
 * Most long traces are written so, and this code is kept quick. The text must come from a source,
 * which leaves room to read past its end.
 */
#pragma once

#include "lib/replay/scan.h"
#include "tools/sim/input/hex.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

struct record {
    const char *digits;
    uint64_t address;
    bool write;
};

/* An access that is spelt out, such as "write" or "RD", or has a colon after it. */
static inline const char *scan_access_word(const char *at, struct record *record)
{
    const char *end = find_word_end(at), *colon = memchr(at, ':', (size_t)(end - at));
    enum access access = access_of(at, colon ? colon : end);

    record->write = access == ACCESS_WRITE;
    return access == ACCESS_NONE ? NULL : colon ? colon + 1 : end;
}

HOT const char *scan_access(const char *at, struct record *record)
{
    enum access access = access_letters[(uint8_t)*at | 0x20];

    record->write = access == ACCESS_WRITE;
    return access != ACCESS_NONE && at_word_end(at + 1) ? at + 1 : scan_access_word(at, record);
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
    if (!at || at_word_end(at))
        return at;
    return base == 16 && lower_case(*at) == 'h' && at_word_end(at + 1) ? at + 1 : NULL;
}

HOT const char *record_scan_in_order(const char *at, bool access_first, unsigned base,
                                     struct record *record)
{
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

/* Reads from a line's first word to its end, which it returns; or NULL if this is no record. */
HOT const char *record_scan(const char *at, unsigned base, struct record *record)
{
    const char *end = record_scan_in_order(at, kind_of(*at) == CHARACTER_OTHER, base, record);

    /* A few accesses, such as "fetch", begin with a hexadecimal digit. */
    return end ? end : record_scan_in_order(at, true, base, record);
}
