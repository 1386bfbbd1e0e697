#include "user/vmtop/screen.h"

#include "lib/string.h"
#include "user/lib/stdio.h"

#include <stdint.h>

struct cell {
    char character;
    uint8_t style;
};

/* ANSI attributes, in the order of enum style. */
static const char *const attributes[STYLE_OWNER + OWNER_STYLES] = {
    "",      "90",    "1;97",  "7",  "1;91", "30;47", "30;46", "30;42", "30;43",
    "97;44", "97;45", "97;41", "92", "93",   "94",    "95",    "96",    "91",
};

static struct cell wanted[SCREEN_ROWS][SCREEN_COLUMNS], shown[SCREEN_ROWS][SCREEN_COLUMNS];
static enum style current_style;

void screen_clear(void)
{
    for (int row = 0; row < SCREEN_ROWS; row++)
        for (int column = 0; column < SCREEN_COLUMNS; column++)
            screen_put(row, column, STYLE_PLAIN, ' ');
}

int screen_put(int row, int column, enum style style, char character)
{
    if (row < SCREEN_ROWS && column < SCREEN_COLUMNS)
        wanted[row][column] = (struct cell){character, (uint8_t)style};
    return column + 1;
}

int screen_print(int row, int column, enum style style, const char *pattern, ...)
{
    char text[SCREEN_COLUMNS + 1];
    va_list arguments;

    va_start(arguments, pattern);
    vformat(text, sizeof text, pattern, arguments);
    va_end(arguments);
    for (const char *next = make_printable(text); *next; next++)
        column = screen_put(row, column, style, *next);
    return column;
}

static void set_style(enum style style)
{
    if (style != current_style)
        printf("\033[0%s%sm", style == STYLE_PLAIN ? "" : ";", attributes[style]);
    current_style = style;
}

void screen_open(void)
{
    printf("\033[?25l\033[H\033[2J");
}

static void update_row(int row, bool everything)
{
    /* Writing the bottom right corner would scroll some terminals. */
    int columns = SCREEN_COLUMNS - (row == SCREEN_ROWS - 1), cursor = -1;

    for (int column = 0; column < columns; column++) {
        struct cell cell = wanted[row][column];

        if (!everything && !memcmp(&cell, &shown[row][column], sizeof cell))
            continue;
        if (cursor != column)
            printf("\033[%d;%dH", row + 1, column + 1);
        set_style(cell.style);
        putchar(cell.character);
        shown[row][column] = cell;
        cursor = column + 1;
    }
}

void screen_update(bool everything)
{
    for (int row = 0; row < SCREEN_ROWS; row++) {
        if (everything)
            printf("\033[%d;%dH\033[K", row + 1, SCREEN_COLUMNS);
        update_row(row, everything);
        set_style(STYLE_PLAIN);
    }
    if (everything)
        printf("\033[J");
    /* Another program's output lands here, where it doesn't scroll the picture away. */
    printf("\033[H");
    flush();
}

void screen_close(void)
{
    printf("\033[%dH\033[?25h\n", SCREEN_ROWS);
}

void screen_dump(bool in_color)
{
    for (int row = 0; row < SCREEN_ROWS; row++) {
        const struct cell *cells = wanted[row];
        int length = SCREEN_COLUMNS;

        while (length && cells[length - 1].character == ' ' &&
               !(in_color && cells[length - 1].style))
            length--;
        for (int column = 0; column < length; column++) {
            set_style(in_color ? cells[column].style : STYLE_PLAIN);
            putchar(cells[column].character);
        }
        set_style(STYLE_PLAIN);
        putchar('\n');
    }
}
