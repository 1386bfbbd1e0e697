#include "kernel/options.h"

#include "lib/format.h"
#include "lib/macros.h"
#include "lib/policy_name.h"
#include "lib/quantity.h"
#include "lib/string.h"
#include "mm/load/controller.h"
#include "mm/policy.h"

#define MAX_FRAMES 250000 /* no machine that we can map has room for more */
#define MAX_RUN    255
#define MAX_RATE   1000000
#define MAX_SWAP   (4095ULL << 20)

struct option {
    const char *key, *initial;
    size_t offset, size;
    enum {
        NUMBER,
        CHOICE,
        POLICY,
        CONTROLLER,
        TEXT
    } type;
    enum quantity unit;
    uint64_t least, most;
    const char *choices; /* in the order of their values, with ", " between them */
    const char *summary;
    bool boot_only;
};

#define FIELD(name) .offset = offsetof(struct settings, name), .size = sizeof settings.name
#define RANGE(kind, low, high)                                                                     \
    .type = NUMBER, .unit = QUANTITY_##kind, .least = (low), .most = (high)
#define ONE_OF(list) .type = CHOICE, .choices = (list)

static const struct option options[] = {
    {"frames", "1024", FIELD(frames), RANGE(COUNT, MIN_FRAMES, MAX_FRAMES),
     .summary = "frames for user pages"},
    {"policy", "clock-dirty", FIELD(policy), .type = POLICY, .summary = "replacement policy"},
    {"swap.size", NULL, FIELD(swap_size), RANGE(SIZE, 0, MAX_SWAP), .boot_only = true,
     .summary = "size of swap; half of RAM, or the whole disk, if not given"},
    {"swap.latency", "1ms", FIELD(swap_latency), RANGE(DURATION, 0, SECOND),
     .summary = "the ramdisk's time for one page, of swap or of a file"},
    {"swap.seek", "0", FIELD(swap_seek), RANGE(DURATION, 0, SECOND),
     .summary = "the ramdisk's modelled seek and rotation, paid once for each request"},
    {"swap.device", "ramdisk", FIELD(swap_device), ONE_OF("ramdisk, ata"), .boot_only = true,
     .summary = "where swap is"},
    {"load", "ws", FIELD(load), .type = CONTROLLER, .summary = "load control"},
    {"load.turn", "2s", FIELD(load_turn), RANGE(DURATION, 10 * MILLISECOND, 1000 * SECOND),
     .summary = "a turn in memory while others wait; longer if swapping is costly"},
    {"load.wait", "20s", FIELD(load_wait), RANGE(DURATION, 10 * MILLISECOND, 1000 * SECOND),
     .summary = "turns come often enough that no process waits much longer"},
    {"ws.window", "200ms", FIELD(ws_window), RANGE(DURATION, MILLISECOND, 1000 * SECOND),
     .summary = "the working-set window, in a process's own running time"},
    {"pff.low", "20", FIELD(pff_low), RANGE(COUNT, 0, MAX_RATE),
     .summary = "with load=pff, trim a process below this many faults a second"},
    {"pff.high", "100", FIELD(pff_high), RANGE(COUNT, 1, MAX_RATE),
     .summary = "with load=pff, grow a process above this many faults a second"},
    {"alloc", "global", FIELD(alloc), ONE_OF("global, equal, proportional, priority"),
     .summary = "global replacement, or local with these shares"},
    {"pool", "0", FIELD(pool), RANGE(COUNT, 0, MAX_FRAMES / 2),
     .summary = "frames to keep spare by evicting early; at most half of them"},
    {"reclaim", "on", FIELD(reclaim), ONE_OF("off, on"),
     .summary = "a fault may take its page back from the pool"},
    {"cleaner", "off", FIELD(cleaner), ONE_OF("off, on"),
     .summary = "write dirty pages while the device is idle"},
    {"hugepages", "0", FIELD(hugepages), RANGE(COUNT, 0, MAX_LARGE_FRAMES), .boot_only = true,
     .summary = "4 MiB frames set aside for MAP_HUGETLB, beside the other frames"},
    {"nodes", "1", FIELD(nodes), RANGE(COUNT, 1, MAX_NODES), .boot_only = true,
     .summary = "NUMA nodes, which share the frames equally"},
    {"numa.affinity", "on", FIELD(numa_affinity), ONE_OF("off, on"),
     .summary = "the scheduler keeps a process on its node"},
    {"numa.migrate", "off", FIELD(numa_migrate), ONE_OF("off, on"),
     .summary = "pages follow their process to its node"},
    {"numa.scan", "20ms", FIELD(numa_scan), RANGE(DURATION, 10 * MILLISECOND, 1000 * SECOND),
     .summary = "with numa.migrate=on, a process's running time between searches for remote pages"},
    {"prepage", "0", FIELD(prepage), RANGE(COUNT, 0, MAX_RUN),
     .summary = "the most pages to read or write together with another"},
    {"paging", "demand", FIELD(paging), ONE_OF("demand, eager"),
     .summary = "with eager, exec loads the whole program before it starts"},
    {"fail.alloc", "0", FIELD(fail_alloc), RANGE(COUNT, 0, UINT32_MAX),
     .summary = "for tests: fail every Nth kernel allocation"},
    {"fail.read", "0", FIELD(fail_read), RANGE(COUNT, 0, UINT32_MAX),
     .summary = "for tests: fail every Nth read from swap"},
    {"fail.write", "0", FIELD(fail_write), RANGE(COUNT, 0, UINT32_MAX),
     .summary = "for tests: fail every Nth write to swap"},
    {"init", "", FIELD(init), .type = TEXT, .boot_only = true,
     .summary = "a command line for the first shell to run"},
};

static uint64_t get(const struct option *option, const struct settings *values)
{
    const void *field = (const char *)values + option->offset;

    return option->size == sizeof(uint64_t) ? *(const uint64_t *)field : *(const uint32_t *)field;
}

static void set(const struct option *option, struct settings *values, uint64_t value)
{
    void *field = (char *)values + option->offset;

    if (option->size == sizeof(uint64_t))
        *(uint64_t *)field = value;
    else
        *(uint32_t *)field = (uint32_t)value;
}

/* Finds the n-th of an option's choices, and returns its length: 0 if there is none. */
static size_t nth_choice(const struct option *option, uint64_t n, const char **choice)
{
    const char *comma;

    if (option->type == CONTROLLER) {
        *choice = controllers[n] ? controllers[n]->name : "";
        return strlen(*choice);
    }
    for (*choice = option->choices; (comma = strchr(*choice, ',')) && n; n--)
        *choice = comma + 2;
    return n ? 0 : comma ? (size_t)(comma - *choice) : strlen(*choice);
}

static const char *policy_name(int index)
{
    return policies[index] ? policies[index]->name : NULL;
}

int options_find_policy(const char *name)
{
    return policy_name_find(policy_name, name, strlen(name));
}

static bool read_value(const struct option *option, const char *text, uint64_t *value)
{
    const char *choice;
    size_t length;

    if (option->type == NUMBER)
        return quantity_parse(option->unit, text, value) && *value >= option->least &&
               *value <= option->most;
    if (option->type == POLICY) {
        int policy = options_find_policy(text);

        *value = (uint64_t)policy;
        return policy >= 0 && !policies[policy]->flags;
    }
    for (*value = 0; (length = nth_choice(option, *value, &choice)); ++*value)
        if (strlen(text) == length && strncmp(text, choice, length) == 0)
            return true;
    return false;
}

static bool store(const struct option *option, const char *text, struct settings *values)
{
    uint64_t value;

    if (option->type == TEXT) {
        if (strlen(text) >= option->size)
            return false;
        format((char *)values + option->offset, option->size, "%s", text);
        return true;
    }
    if (!read_value(option, text, &value))
        return false;
    set(option, values, value);
    return true;
}

static void describe_choices(const struct option *option, char *out, size_t size)
{
    static const char *const examples[] = {[QUANTITY_COUNT] = "",
                                           [QUANTITY_SIZE] = ", such as 32M",
                                           [QUANTITY_DURATION] = ", such as 200us or 8ms"};
    char least[24], most[24];
    size_t used = 0;

    if (option->type == NUMBER) {
        quantity_format(option->unit, option->least, least, sizeof least);
        quantity_format(option->unit, option->most, most, sizeof most);
        format(out, size, "%s to %s%s", least, most, option->least ? "" : examples[option->unit]);
    } else if (option->type == CHOICE) {
        format(out, size, "%s", option->choices);
    } else if (option->type == TEXT) {
        format(out, size, "up to %zu bytes of text", option->size - 1);
    }
    for (int i = 0; option->type == CONTROLLER && controllers[i]; i++)
        used += format(out + used, size - used, "%s%s", used ? ", " : "", controllers[i]->name);
    for (int i = 0; option->type == POLICY && policies[i]; i++)
        if (!policies[i]->flags)
            used += format(out + used, size - used, "%s%s", used ? ", " : "", policies[i]->name);
}

static const char *why_not_system_wide(const char *name)
{
    int policy = options_find_policy(name);
    unsigned flags = policy < 0 ? 0 : policies[policy]->flags;

    if (flags & POLICY_FUTURE)
        return "it needs to know the future, and no hardware can tell that. Run it on a known "
               "string with the refs program, or use aging; ";
    if (flags & POLICY_VARIABLE)
        return "it needs to see every reference, and the hardware keeps only an accessed bit. "
               "load=ws and load=pff approximate it, and the refs program runs it exactly; ";
    if (flags)
        return "it needs to see every reference, and the hardware keeps only one accessed bit a "
               "page. Use aging to approximate it, or the refs program to run it exactly; ";
    return "";
}

/* The word comes first in every message, and is cut short so that the advice always fits. */
#define COMPLAIN(pattern, ...)                                                                     \
    format(error, OPTION_ERROR_SIZE, "%.80s: " pattern, word, __VA_ARGS__)

bool options_parse(const char *word, bool booting, struct settings *values,
                   char error[OPTION_ERROR_SIZE])
{
    const char *equals = strchr(word, '=');
    size_t key_length = equals ? (size_t)(equals - word) : strlen(word);
    char choices[256] = "";

    for (const struct option *option = options; option < options + COUNT_OF(options); option++) {
        if (strlen(option->key) != key_length || strncmp(word, option->key, key_length) != 0)
            continue;
        describe_choices(option, choices, sizeof choices);
        if (option->boot_only && !booting)
            COMPLAIN("%s can be set only at boot", option->key);
        else if (!equals)
            COMPLAIN("a value is needed, as in %s=VALUE; it takes %s", option->key, choices);
        else if (!store(option, equals + 1, values))
            COMPLAIN("%s%s takes %s", option->type == POLICY ? why_not_system_wide(equals + 1) : "",
                     option->key, choices);
        else
            return true;
        return false;
    }
    for (size_t i = 0, used = 0; i < COUNT_OF(options); i++)
        used +=
            format(choices + used, sizeof choices - used, "%s%s", i ? ", " : "", options[i].key);
    COMPLAIN("unknown option; the options are %s", choices);
    return false;
}

void options_set_defaults(struct settings *values)
{
    for (const struct option *option = options; option < options + COUNT_OF(options); option++)
        if (option->initial)
            store(option, option->initial, values);
        else
            set(option, values, SIZE_AUTO);
}

char *options_next_word(char **line)
{
    char *next = *line;
    bool quoted = false;

    while (*next == ' ' || *next == '\t')
        next++;
    if (!*next)
        return NULL;

    char *word = next, *end = next;
    for (; *next && (quoted || (*next != ' ' && *next != '\t')); next++) {
        if (*next == '"') {
            quoted = !quoted;
            continue;
        }
        if (*next == '\\' && next[1]) /* GRUB puts one before a quote or a backslash */
            next++;
        *end++ = *next;
    }
    *line = *next ? next + 1 : next;
    *end = '\0';
    return word;
}

bool options_describe(uint32_t number, const struct settings *values, struct vm_option *description)
{
    if (number >= COUNT_OF(options))
        return false;

    const struct option *option = &options[number];
    char *value = description->value;
    const size_t size = sizeof description->value;
    const char *choice;

    *description = (struct vm_option){.boot_only = option->boot_only};
    format(description->key, sizeof description->key, "%s", option->key);
    format(description->summary, sizeof description->summary, "%s", option->summary);
    describe_choices(option, description->choices, sizeof description->choices);
    if (option->type == NUMBER) {
        quantity_format(option->unit, get(option, values), value, size);
    } else if (option->type == CHOICE || option->type == CONTROLLER) {
        int length = (int)nth_choice(option, get(option, values), &choice);
        format(value, size, "%.*s", length, choice);
    } else {
        format(value, size, "%s",
               option->type == TEXT ? (const char *)values + option->offset
                                    : policies[get(option, values)]->name);
    }
    return true;
}
