#include "user/lib/options.h"

#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"

uint64_t parse_quantity(const char *what, const char *text, enum quantity kind, uint64_t min,
                        uint64_t max)
{
    static const char *const expected[] = {
        [QUANTITY_COUNT] = "a whole number",
        [QUANTITY_SIZE] = "a size, such as 64K or 8M",
        [QUANTITY_DURATION] = "a duration, such as 100us, 20ms or 1.5s",
    };
    char low[24], high[24];
    uint64_t value;

    if (!quantity_parse(kind, text, &value))
        die(EXIT_USAGE, "%s: '%s' is not %s", what, text, expected[kind]);
    if (value >= min && (value <= max || !max))
        return value;
    quantity_format(kind, min, low, sizeof low);
    quantity_format(kind, max, high, sizeof high);
    die(EXIT_USAGE, "%s: '%s' is out of range: use %s %s %s", what, text, low, max ? "to" : "or",
        max ? high : "more");
}

int parse_integer(const char *what, const char *text, int min, int max)
{
    bool negative = *text == '-';
    uint64_t size;

    if (quantity_parse(QUANTITY_COUNT, text + (negative || *text == '+'), &size) &&
        size <= INT32_MAX) {
        int value = negative ? -(int)size : (int)size;

        if (value >= min && value <= max)
            return value;
    }
    die(EXIT_USAGE, "%s: '%s' is not a whole number from %d to %d", what, text, min, max);
}

uint64_t parse_seconds(const char *what, const char *text)
{
    char with_unit[32];
    uint64_t value;
    size_t length = format(with_unit, sizeof with_unit, "%ss", text);

    if (length >= 2 && with_unit[length - 2] <= '9' &&
        quantity_parse(QUANTITY_DURATION, with_unit, &value))
        return value;
    return parse_quantity(what, text, QUANTITY_DURATION, 0, 0);
}

unsigned parse_choice(const char *what, const char *text, const char *const *choices)
{
    char valid[128] = "";
    size_t length = 0;

    for (unsigned i = 0; choices[i]; i++) {
        if (!strcmp(text, choices[i]))
            return i;
        length += format(valid + length, sizeof valid - length, "%s%s", i ? ", " : "", choices[i]);
    }
    die(EXIT_USAGE, "%s: '%s' is not one of %s", what, text, valid);
}

static void print_option(const struct option *option)
{
    char letter[4] = "", name[32];

    if (option->letter)
        format(letter, sizeof letter, "-%c,", option->letter);
    format(name, sizeof name, "%s %s", option->name, option->value_name ? option->value_name : "");
    printf("  %-3s --%-17s ", letter, name);
    print_wrapped(26, option->help);
}

static _Noreturn void print_help(const struct usage *usage)
{
    printf("Usage: %s%s%s%s\n%s\n\n", program_name, usage->options ? " [OPTION...]" : "",
           usage->operands ? " " : "", usage->operands ? usage->operands : "", usage->about);
    for (const struct option *option = usage->options; option && option->name; option++)
        print_option(option);
    print_option(&(struct option){.name = "help", .letter = 'h', .help = "show this text"});
    exit(0);
}

void offer_help(const struct usage *usage, int argc, char **argv)
{
    if (argc == 2 && !strcmp(argv[1], "--help"))
        print_help(usage);
}

/* `name` is a letter, or '-' and a long name. Also finds the value, if one is attached. */
static const struct option *find_option(const struct usage *usage, const char *name,
                                        const char **value)
{
    for (const struct option *option = usage->options; option && option->name; option++) {
        size_t length = strlen(option->name);

        if (*name == option->letter) {
            *value = name[1] ? name + 1 : NULL;
            return option;
        }
        if (*name != '-' || strncmp(name + 1, option->name, length) != 0)
            continue;
        const char *rest = name + 1 + length;
        if (!*rest || *rest == '=') {
            *value = *rest ? rest + 1 : NULL;
            return option;
        }
    }
    die(EXIT_USAGE, "unknown option '-%s'; try %s --help", name, program_name);
}

/* Stores the option at `*words`, and returns its last word. */
static char **take_option(const struct usage *usage, char **words)
{
    const char *value;
    const struct option *option = find_option(usage, *words + 1, &value);
    char what[32];

    /* In -al, what seems to be the value of -a is the next option. */
    while (option->flag && value && (*words)[1] != '-') {
        *option->flag = true;
        option = find_option(usage, value, &value);
    }
    format(what, sizeof what, "--%s", option->name);
    if (option->flag && value)
        die(EXIT_USAGE, "'%s': %s takes no value", *words, what);
    if (!option->flag && !value)
        value = *++words;

    if (option->flag)
        *option->flag = true;
    else if (!value)
        die(EXIT_USAGE, "%s needs a value: %s %s", what, what, option->value_name);
    else if (option->text)
        *option->text = value;
    else if (option->choice)
        *option->choice = parse_choice(what, value, option->choices);
    else
        *option->number = parse_quantity(what, value, option->kind, option->min, option->max);
    return words;
}

int parse_options(const struct usage *usage, char **argv)
{
    bool options_ended = false;
    int count = 0;

    for (char **words = *argv ? argv + 1 : argv; *words; words++) {
        char *word = *words;

        if (options_ended || word[0] != '-' || !word[1]) {
            if (count == usage->max_operands)
                die(EXIT_USAGE, "unexpected '%s'; try %s --help", word, program_name);
            argv[count++] = word;
            options_ended |= usage->runs_command;
        } else if (!strcmp(word, "--")) {
            options_ended = true;
        } else if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
            print_help(usage);
        } else {
            words = take_option(usage, words);
        }
    }
    if (count < usage->min_operands)
        die(EXIT_USAGE, "expected %s; try %s --help", usage->operands, program_name);
    argv[count] = NULL;
    return count;
}
