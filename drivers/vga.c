#include "drivers/vga.h"

#include "drivers/x86.h"
#include "lib/address.h"
#include "lib/macros.h"
#include "lib/string.h"

#include <stdbool.h>

#define CELLS       (VGA_COLUMNS * VGA_ROWS)
#define SCREEN      ((uint16_t *)kernel_address(0xb8000))
#define CRT_INDEX   0x3d4
#define CURSOR_HIGH 0x0e
#define CURSOR_LOW  0x0f
#define GREY        7
#define BRIGHT      8

static int row, column; /* column is VGA_COLUMNS after a full line, until more is written */
static uint8_t foreground = GREY, background;
static bool bold, reverse;

/* The sequence being read: ESC [ number ; number ... letter */
static enum {
    TEXT,
    AFTER_ESCAPE,
    IN_SEQUENCE
} state;
static int numbers[8];
static unsigned last_number;

static uint16_t cell(char character)
{
    unsigned ink = foreground | (bold ? BRIGHT : 0);
    unsigned colours = reverse ? (ink & 7) << 4 | background : background << 4 | ink;

    return colours << 8 | (uint8_t)character;
}

static void erase(int from, int to)
{
    while (from < to)
        SCREEN[from++] = cell(' ');
}

static void line_feed(void)
{
    if (row < VGA_ROWS - 1) {
        row++;
        return;
    }
    memmove(SCREEN, SCREEN + VGA_COLUMNS, (CELLS - VGA_COLUMNS) * sizeof *SCREEN);
    erase(CELLS - VGA_COLUMNS, CELLS);
}

static void move_to(int new_row, int new_column)
{
    row = MAX(0, MIN(new_row, VGA_ROWS - 1));
    column = MAX(0, MIN(new_column, VGA_COLUMNS - 1));
}

static void set_style(int code)
{
    static const uint8_t from_ansi[] = {0, 4, 2, 6, 1, 5, 3, 7, GREY, GREY};

    if (code == 0) {
        foreground = GREY;
        background = 0;
        bold = reverse = false;
    } else if (code == 1 || code == 22) {
        bold = code == 1;
    } else if (code == 7 || code == 27) {
        reverse = code == 7;
    } else if (code / 10 == 3 || code / 10 == 9) {
        foreground = from_ansi[code % 10] | (code >= 90 ? BRIGHT : 0);
    } else if (code / 10 == 4) {
        background = code < 48 ? from_ansi[code % 10] : 0;
    }
}

/* Mode 0 erases from the cursor to `end`, 1 from `start` to the cursor, and 2 both. */
static void erase_around_cursor(int mode, int start, int end)
{
    int cursor = row * VGA_COLUMNS + column;

    erase(mode == 0 ? cursor : start, mode == 1 ? MIN(cursor + 1, end) : end);
}

static void run_sequence(char letter)
{
    int count = MAX(numbers[0], 1);

    if (letter == 'A' || letter == 'B')
        move_to(row + (letter == 'B' ? count : -count), column);
    else if (letter == 'C' || letter == 'D')
        move_to(row, column + (letter == 'C' ? count : -count));
    else if (letter == 'H')
        move_to(numbers[0] - 1, numbers[1] - 1);
    else if (letter == 'J')
        erase_around_cursor(numbers[0], 0, CELLS);
    else if (letter == 'K')
        erase_around_cursor(numbers[0], row * VGA_COLUMNS, (row + 1) * VGA_COLUMNS);
    for (unsigned i = 0; letter == 'm' && i <= last_number; i++)
        set_style(numbers[i]);
}

static void put_text(char byte)
{
    if (byte == '\033') {
        state = AFTER_ESCAPE;
    } else if (byte == '\r') {
        column = 0;
    } else if (byte == '\n') {
        line_feed();
    } else if (byte == '\b') {
        move_to(row, column - 1);
    } else if (byte == '\t') {
        move_to(row, (column | 7) + 1);
    } else if ((uint8_t)byte >= ' ') {
        if (column == VGA_COLUMNS) {
            column = 0;
            line_feed();
        }
        SCREEN[row * VGA_COLUMNS + column++] = cell(byte);
    }
}

void vga_put(char byte)
{
    if (state == TEXT) {
        put_text(byte);
    } else if (state == AFTER_ESCAPE) {
        state = byte == '[' ? IN_SEQUENCE : TEXT;
        memset(numbers, 0, sizeof numbers);
        last_number = 0;
    } else if (byte >= '0' && byte <= '9') {
        numbers[last_number] = MIN(numbers[last_number] * 10 + byte - '0', 9999);
    } else if (byte == ';') {
        last_number = MIN(last_number + 1, COUNT_OF(numbers) - 1);
    } else if (byte != '?') {
        run_sequence(byte);
        state = TEXT;
    }
}

void vga_show_cursor(void)
{
    int position = row * VGA_COLUMNS + MIN(column, VGA_COLUMNS - 1);

    port_write16(CRT_INDEX, (position & 0xff00) | CURSOR_HIGH);
    port_write16(CRT_INDEX, (position & 0xff) << 8 | CURSOR_LOW);
}

void vga_init(void)
{
    erase(0, CELLS);
}
