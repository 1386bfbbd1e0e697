/* The terminal on standard input, read a key at a time. */
#pragma once

#include <stdbool.h>

#define CONTROL(letter) ((letter)&0x1f)

/* A key is a character or one of these. */
enum key {
    KEY_BACKSPACE = 0x7f,
    KEY_UP = 0x100,
    KEY_DOWN,
    KEY_RIGHT,
    KEY_LEFT,
    KEY_HOME,
    KEY_END,
    KEY_DELETE,
    KEY_UNKNOWN,
    KEY_NONE,        /* the time ran out, or the input ended */
    KEY_INTERRUPTED, /* a signal came first */
};

/*
 * Stops the kernel's echo and line editing; Ctrl-C becomes a key. `terminal_key` will wait for
 * `tenths` of a second, at most 255, or for ever if that is 0.
 */
void terminal_raw(unsigned tenths);

/* Goes back to the settings from before the first `terminal_raw`. */
void terminal_restore(void);

int terminal_key(void);
unsigned terminal_columns(void);

/* Whether standard output is a terminal that has the caller in its foreground. */
bool terminal_is_ours(void);
