#include "lib/quantity.h"

#include "lib/format.h"
#include "lib/macros.h"

/* Within a kind, largest first. */
static const struct unit {
    enum quantity kind;
    char name[4];
    uint32_t worth;
} units[] = {
    {QUANTITY_COUNT, "", 1},
    {QUANTITY_SIZE, "G", 1 << 30},
    {QUANTITY_SIZE, "M", 1 << 20},
    {QUANTITY_SIZE, "K", 1 << 10},
    {QUANTITY_SIZE, "", 1},
    {QUANTITY_DURATION, "s", SECOND},
    {QUANTITY_DURATION, "ms", MILLISECOND},
    {QUANTITY_DURATION, "us", MICROSECOND},
    {QUANTITY_DURATION, "ns", 1},
};

/* Steps over `word`, in either case, if `*text` starts with it. */
static bool skip(const char **text, const char *word)
{
    const char *next = *text;

    for (; *word; word++, next++)
        if ((*next | 0x20) != (*word | 0x20))
            return false;
    *text = next;
    return true;
}

static const struct unit *find_unit(enum quantity kind, const char *text)
{
    for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++) {
        const char *rest = text;

        if (unit->kind != kind || !skip(&rest, unit->name))
            continue;
        if (kind == QUANTITY_SIZE && !skip(&rest, "b") && unit->worth > 1)
            skip(&rest, "ib");
        if (!*rest)
            return unit;
    }
    return NULL;
}

bool quantity_parse(enum quantity kind, const char *text, uint64_t *value)
{
    uint64_t number = 0, divisor = 1;
    unsigned digits = 0;
    bool fraction = false;

    for (;; text++) {
        if (*text == '.' && !fraction && kind != QUANTITY_COUNT) {
            fraction = true;
            continue;
        }
        if (*text < '0' || *text > '9')
            break;
        if (++digits > 19)
            return false;
        number = number * 10 + (uint64_t)(*text - '0');
        if (fraction)
            divisor *= 10;
    }
    if (!digits)
        return false;
    if (number || *text) {
        const struct unit *unit = find_unit(kind, text);

        if (!unit || number > UINT64_MAX / unit->worth || number * unit->worth % divisor)
            return false;
        number = number * unit->worth / divisor;
    }
    *value = number;
    return true;
}

size_t quantity_format(enum quantity kind, uint64_t value, char *buffer, size_t size)
{
    const struct unit *unit = units;

    while (unit->kind != kind || value % unit->worth)
        unit++;
    return format(buffer, size, "%llu%s", (unsigned long long)(value / unit->worth),
                  value ? unit->name : "");
}
