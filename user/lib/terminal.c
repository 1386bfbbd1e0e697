#include "user/lib/terminal.h"

#include "user/lib/syscall.h"

#define ESCAPE 0x1b

static struct termios original;
static bool have_original;

void terminal_raw(unsigned tenths)
{
    if (!have_original)
        have_original = ioctl(STDIN, TCGETS, &original) == 0;

    struct termios raw = original;
    raw.c_lflag &= ~(uint32_t)(ICANON | ECHO | ISIG);
    raw.c_cc[VMIN] = !tenths;
    raw.c_cc[VTIME] = (uint8_t)tenths;
    ioctl(STDIN, TCSETS, &raw);
}

void terminal_restore(void)
{
    if (have_original)
        ioctl(STDIN, TCSETS, &original);
}

static int read_byte(void)
{
    unsigned char byte = 0;
    int result = read(STDIN, &byte, 1);

    if (result == 1)
        return byte;
    return result == -EINTR ? KEY_INTERRUPTED : KEY_NONE;
}

/* What follows "ESC [" or "ESC O": numbers, then a letter or '~'. Terminals differ in both. */
static int read_sequence(void)
{
    int first = read_byte(), last = first, length = 1;

    for (; last >= '0' && last <= '?'; length++)
        last = read_byte();
    if (last >= 'A' && last <= 'D')
        return KEY_UP + (last - 'A');
    if (last == '~' && length == 2)
        last = first;
    switch (last) {
    case 'H':
    case '1':
    case '7':
        return KEY_HOME;
    case 'F':
    case '4':
    case '8':
        return KEY_END;
    case '3':
        return KEY_DELETE;
    default:
        return KEY_UNKNOWN;
    }
}

int terminal_key(void)
{
    int key = read_byte();

    while (key == ESCAPE) {
        key = read_byte();
        if (key == '[' || key == 'O')
            return read_sequence();
    }
    return key;
}

unsigned terminal_columns(void)
{
    struct winsize size = {0};

    ioctl(STDOUT, TIOCGWINSZ, &size);
    return size.ws_col >= 20 ? size.ws_col : 80;
}

bool terminal_is_ours(void)
{
    int group = 0;

    return ioctl(STDOUT, TIOCGPGRP, &group) == 0 && group == syscall(SYS_getpgrp);
}
