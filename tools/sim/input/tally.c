#include "tools/sim/input/tally.h"

#include "lib/macros.h"
#include "lib/replay/scan.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

#define SAMPLE_FLAGS 64 /* after this many other values, nobody asks how many are flags */

static uint32_t hash_of(const char *at, const char *end)
{
    uint64_t hash = 0;

    for (; at < end; at++)
        hash = hash * 131 + (uint8_t)*at;
    return hash_bits(hash, TALLY_HASH_BITS);
}

bool tally_has_seen(const struct tally *tally, const char *at, const char *end)
{
    uint32_t hash = hash_of(at, end);

    return tally->seen[hash / 8] >> hash % 8 & 1;
}

static void add_decimal(struct tally *tally, uint64_t number)
{
    if (tally->decimal++) {
        tally->rises += number > tally->last;
        tally->steps += number == tally->last + 1;
    } else {
        tally->first = number;
    }
    tally->last = number;
    tally->largest = MAX(tally->largest, number);
    tally->zeros += number == 0;
    tally->large += number >= 1000;
    tally->sizes += number && !(number & (number - 1));
}

static void add_number(struct tally *tally, const char *at, uint64_t hexadecimal)
{
    const char *end = has_hex_prefix(at) ? at + 2 : at;
    const char *bits = at[0] == '0' && lower_case(at[1]) == 'b' ? at + 2 : at;
    unsigned letters = 0;
    uint64_t decimal;

    for (; kind_of(*end) - 1 < 16; end++)
        letters += !is_digit(*end);

    bool marked = has_hex_prefix(at) || lower_case(*end) == 'h';
    unsigned length = (unsigned)(end - at);
    tally->hexadecimal++;
    tally->largest_hex = MAX(tally->largest_hex, hexadecimal);
    tally->marked += marked && (is_digit(*at) || (length >= 3 && letters < length));
    tally->lettered += letters > 0;
    tally->only_hex += !marked && letters && is_digit(*at);
    tally->long_hex += letters && length >= (letters < length ? 5 : 8);
    tally->wide += length >= 8;
    tally->padded += !marked && length >= 3 && *at == '0';
    tally->binary += length >= 6 && bits + strspn(bits, "01") == end && !marked;
    tally->round += hexadecimal % 0x1000 == 0;
    if (length >= 2 && *at != '0')
        tally->tens |= 1U << (kind_of(end[-2]) - 1);
    if (!marked && !letters && scan_number(at, 10, &decimal))
        add_decimal(tally, decimal);
}

void tally_add(struct tally *tally, const char *at, const char *end)
{
    uint32_t hash = hash_of(at, end);
    struct word word;

    tally->repeats += tally->count++ && hash == tally->last_hash;
    tally->different += !tally_has_seen(tally, at, end);
    tally->seen[hash / 8] |= (uint8_t)(1 << hash % 8);
    tally->last_hash = hash;

    enum item_kind kind = item_kind_of(at, end);
    if (end - at > 1 && (end[-1] == ':' || end[-1] == '.') && kind == ITEM_BAD) {
        tally->colons += *--end == ':';
        kind = is_digit(*at) ? ITEM_NUMBER : ITEM_WORD;
    } else if (end - at > 2 && end[-2] == '.' && end[-1] == '0' && is_digit(*at)) {
        tally->points++;
        end -= 2;
        kind = ITEM_NUMBER;
    }
    tally->kinds[kind]++;
    if (!is_digit(*at) && end - at <= 12) {
        enum access access = access_of(at, end);

        tally->accesses += access != ACCESS_NONE;
        tally->writes += access == ACCESS_WRITE;
        tally->ems += is_among(at, end, "m ");
    }
    tally->flags += tally->flags + SAMPLE_FLAGS > tally->count && flag_of(at, end) != ACCESS_NONE;
    if (word_scan_start(at, 16, &word) == end && !word.name_length)
        add_number(tally, at, word.number);
}

bool tally_is_addresses(const struct tally *tally)
{
    return nearly_all(tally->hexadecimal, tally->count) &&
           (tally->marked || tally->only_hex || tally->long_hex || (tally->padded && tally->wide));
}

bool tally_is_index(const struct tally *tally)
{
    return tally->count >= 2 && tally->first <= 1 && tally->steps == tally->count - 1;
}
