/*
 * A pattern is a list of alternatives, and each is a row of steps that each accept one byte. We
 * read the line once, and keep track of all the steps that a match may have reached.
 */
#include "user/grep/pattern.h"

#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/program.h"

#define BYTES 256

struct step {
    bool accepts[BYTES];
    bool optional, repeats;
    bool reached;
};

struct pattern {
    struct pattern *next; /* alternative */
    bool at_start, at_end;
    size_t count;
    struct step steps[]; /* with one more, which is reached at the end of a match */
};

static struct pattern_options options;

/* Compiling. These take what they recognise from the front of *text. */

static bool take(const char **text, const char *word)
{
    bool found = !options.fixed && !strncmp(*text, word, strlen(word));

    *text += found ? strlen(word) : 0;
    return found;
}

static bool take_operator(const char **text, char symbol)
{
    return take(text, (char[]){'\\', symbol, '\0'} + options.extended);
}

static bool ends_alternative(const char *text)
{
    return !*text || take_operator(&text, '|');
}

static void accept_range(struct step *step, unsigned char first, unsigned char last)
{
    for (unsigned byte = first; byte <= last; byte++) {
        unsigned lower = byte | ('a' - 'A');

        step->accepts[byte] = true;
        if (options.ignores_case && lower >= 'a' && lower <= 'z')
            step->accepts[byte ^ ('a' - 'A')] = true;
    }
}

static bool take_class(const char **text, struct step *step)
{
    static const struct {
        const char *name, *ranges;
    } classes[] = {{"[:digit:]", "09"},     {"[:alpha:]", "azAZ"},   {"[:alnum:]", "azAZ09"},
                   {"[:lower:]", "az"},     {"[:upper:]", "AZ"},     {"[:space:]", "\t\r  "},
                   {"[:blank:]", "\t\t  "}, {"[:xdigit:]", "09afAF"}};

    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (take(text, classes[i].name)) {
            for (const char *range = classes[i].ranges; *range; range += 2)
                accept_range(step, range[0], range[1]);
            return true;
        }
    if (take(text, "[:"))
        die(EXIT_USAGE, "the pattern has an unknown class at '[:%s'", *text);
    return false;
}

/* What follows a '['. A ']' that comes first stands for itself. */
static void take_set(const char **text, struct step *step)
{
    bool negated = take(text, "^");

    do {
        const char *at = *text;

        if (!*at)
            die(EXIT_USAGE, "the pattern has a '[' without a ']'");
        if (take_class(text, step))
            continue;

        size_t last = at[1] == '-' && at[2] && at[2] != ']' ? 2 : 0;
        accept_range(step, at[0], at[last]);
        *text += last + 1;
    } while (!take(text, "]"));
    for (unsigned byte = 0; byte < BYTES; byte++)
        step->accepts[byte] ^= negated;
}

static void take_step(const char **text, struct step *step)
{
    if (take_operator(text, '(') || take_operator(text, '{'))
        die(EXIT_USAGE, "the pattern has a '%c', but groups and counts are not supported",
            (*text)[-1]);
    if (take(text, ".")) {
        accept_range(step, 0, BYTES - 1);
    } else if (take(text, "[")) {
        take_set(text, step);
    } else {
        if (take(text, "\\") && (!**text || !strchr("\\.[]*^$+?|(){}/-", **text)))
            die(EXIT_USAGE, "the pattern has '\\%.1s', which is not supported", *text);
        accept_range(step, **text, **text);
        ++*text;
    }
}

static void take_repetition(const char **text, struct step *step)
{
    for (;;) {
        if (take(text, "*"))
            step->optional = step->repeats = true;
        else if (take_operator(text, '+'))
            step->repeats = true;
        else if (take_operator(text, '?'))
            step->optional = true;
        else
            return;
    }
}

static struct pattern *take_alternative(const char **text)
{
    size_t size = sizeof(struct pattern) + (strlen(*text) + 1) * sizeof(struct step);
    struct pattern *pattern = allocate(size);

    *pattern = (struct pattern){.at_start = take(text, "^")};
    while (!ends_alternative(*text)) {
        if (ends_alternative(*text + 1) && take(text, "$")) {
            pattern->at_end = true;
        } else {
            struct step *step = memset(&pattern->steps[pattern->count++], 0, sizeof *step);

            take_step(text, step);
            take_repetition(text, step);
        }
    }
    return pattern;
}

struct pattern *pattern_compile(const char *text, struct pattern_options wanted)
{
    struct pattern *first, **next = &first;

    options = wanted;
    do {
        *next = take_alternative(&text);
        next = &(*next)->next;
    } while (take_operator(&text, '|'));
    return first;
}

/* Matching */

static void skip_optional_steps(struct pattern *pattern)
{
    for (struct step *step = pattern->steps; step < pattern->steps + pattern->count; step++)
        step[1].reached |= step->reached && step->optional;
}

/* From the last step back, so that one byte takes a match only one step on. */
static void advance(struct pattern *pattern, unsigned char byte)
{
    pattern->steps[pattern->count].reached = false;
    for (struct step *step = pattern->steps + pattern->count; step-- > pattern->steps;) {
        bool passed = step->reached && step->accepts[byte];

        step[1].reached |= passed;
        step->reached = passed && step->repeats;
    }
}

static bool alternative_matches(struct pattern *pattern, const char *line, size_t size)
{
    for (size_t i = 0; i <= pattern->count; i++)
        pattern->steps[i].reached = false;
    for (size_t at = 0;; at++) {
        pattern->steps[0].reached |= at == 0 || !pattern->at_start;
        skip_optional_steps(pattern);
        if (pattern->steps[pattern->count].reached && (at == size || !pattern->at_end))
            return true;
        if (at == size)
            return false;
        advance(pattern, line[at]);
    }
}

bool pattern_matches(struct pattern *pattern, const char *line, size_t size)
{
    while (pattern && !alternative_matches(pattern, line, size))
        pattern = pattern->next;
    return pattern;
}
