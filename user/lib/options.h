/*
 * Command lines. A program describes its options in a table, from which come both the parsing and
 * --help. `--size 8M`, `--size=8M`, `-s 8M` and `-s8M` are the same, and `--` ends the options.
 * Every mistake is named, and ends the program with status 2.
 */
#pragma once

#include "lib/quantity.h"

/* Exactly one of `flag`, `text`, `choice` and `number` says where the value goes. */
struct option {
    const char *name;
    char letter;            /* or 0 */
    const char *value_name; /* NULL for a flag */
    const char *help;

    bool *flag;
    const char **text;
    unsigned *choice; /* an index into `choices`, which ends with NULL */
    const char *const *choices;
    uint64_t *number; /* a `kind` of quantity from `min` to `max`; a `max` of 0 is no limit */
    enum quantity kind;
    uint64_t min, max;
};

#define ANY_NUMBER 0x7fffffff

struct usage {
    const char *operands; /* for --help, such as "PID..." */
    const char *about;
    const struct option *options; /* ends with a NULL name; may itself be NULL */
    int min_operands, max_operands;
    bool runs_command; /* the first operand ends the options */
};

/* Stores the options. Moves the operands, and a NULL, to the front of `argv`; returns how many. */
int parse_options(const struct usage *usage, char **argv);

/* For a program that takes any words at all: only a lone --help means something. */
void offer_help(const struct usage *usage, int argc, char **argv);

/* For operands. `what` names the value in the message if it is malformed or out of range. */
uint64_t parse_quantity(const char *what, const char *text, enum quantity kind, uint64_t min,
                        uint64_t max);
int parse_integer(const char *what, const char *text, int min, int max);
unsigned parse_choice(const char *what, const char *text, const char *const *choices);

/* A duration, where a bare number means seconds, as it does to sleep and vmstat elsewhere. */
uint64_t parse_seconds(const char *what, const char *text);
