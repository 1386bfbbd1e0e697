#define _POSIX_C_SOURCE 200809L

#include "kernel/options.h"
#include "mm/load/controller.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

static const struct policy usable = {.name = "clock-dirty"};
static const struct policy impossible = {.name = "opt", .flags = POLICY_FUTURE};

const struct policy *const policies[] = {&impossible, &usable, NULL};

static const struct controller off = {.name = "off"}, ws = {.name = "ws"};

const struct controller *const controllers[] = {&off, &ws, NULL};

/* A refusal changes nothing and gives a reason. */
static void try_word(const char *word, bool booting, struct settings *values)
{
    char error[OPTION_ERROR_SIZE] = "";
    unsigned char before[sizeof *values];

    memcpy(before, values, sizeof before);
    if (!options_parse(word, booting, values, error))
        assert(error[0] && memcmp(before, (unsigned char *)values, sizeof before) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    struct settings values = {0};
    struct vm_option option;
    char *rest = text;

    options_set_defaults(&values);
    try_word(text, false, &values);
    for (const char *word; (word = options_next_word(&rest));)
        try_word(word, true, &values);
    assert(values.frames >= MIN_FRAMES && policies[values.policy] == &usable);
    for (uint32_t number = 0; options_describe(number, &values, &option); number++)
        assert(option.choices[0] && (option.value[0] || strcmp(option.key, "init") == 0));
    free(text);
    return 0;
}
