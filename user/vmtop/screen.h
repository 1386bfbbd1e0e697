/*
 * A picture in memory. Showing it sends only the cells that have changed, so nothing flickers and
 * a serial line keeps up. It has 24 rows, to fit a terminal window as well as VGA's 25.
 */
#pragma once

#include "lib/format.h"

#include <stdbool.h>

#define SCREEN_ROWS    24
#define SCREEN_COLUMNS 80
#define OWNER_STYLES   13

enum style {
    STYLE_PLAIN,
    STYLE_DIM,
    STYLE_BRIGHT,
    STYLE_BAR,
    STYLE_ALERT,
    STYLE_OWNER, /* the first of OWNER_STYLES */
};

void screen_clear(void);

/* What doesn't fit is cut off. Both return the column after the text. */
int screen_put(int row, int column, enum style style, char character);
int screen_print(int row, int column, enum style style, const char *pattern, ...) PRINTF_LIKE(4);

/* Take over the terminal, bring it up to date, and give it back. */
void screen_open(void);
void screen_update(bool everything);
void screen_close(void);

/* Prints the picture as ordinary lines. */
void screen_dump(bool in_color);
