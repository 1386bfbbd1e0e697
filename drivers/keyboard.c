#include "drivers/keyboard.h"

#include "drivers/irq.h"
#include "drivers/x86.h"
#include "lib/macros.h"

#include <stdbool.h>

#define DATA        0x60
#define STATUS      0x64
#define STATUS_FULL 0x01
#define NO_DEVICE   0xff

/* Scan-code set 1. */
#define RELEASED    0x80
#define CONTROL     0x1d
#define LEFT_SHIFT  0x2a
#define RIGHT_SHIFT 0x36
#define CAPS_LOCK   0x3a

static const char plain[] =
    "\0\0331234567890-=\177\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
static const char shifted[] =
    "\0\033!@#$%^&*()_+\177\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";

static const char *const sequences[] = {
    [0x47] = "\033[H", [0x48] = "\033[A", [0x4b] = "\033[D",  [0x4d] = "\033[C",
    [0x4f] = "\033[F", [0x50] = "\033[B", [0x53] = "\033[3~",
};

static void (*deliver)(char byte);
static bool shift, control, caps_lock;

static void press(uint8_t key)
{
    if (key == CAPS_LOCK) {
        caps_lock = !caps_lock;
    } else if (key < sizeof plain && plain[key]) {
        bool letter = plain[key] >= 'a' && plain[key] <= 'z';

        if (control && letter)
            deliver((char)(plain[key] - 'a' + 1));
        else
            deliver((shift != (caps_lock && letter) ? shifted : plain)[key]);
    } else if (key < COUNT_OF(sequences) && sequences[key]) {
        for (const char *next = sequences[key]; *next; next++)
            deliver(*next);
    }
}

static void keyboard_interrupt(void)
{
    uint8_t status;

    while ((status = port_read(STATUS)) != NO_DEVICE && status & STATUS_FULL) {
        uint8_t code = port_read(DATA), key = code & ~RELEASED;
        bool down = code == key;

        if (key == LEFT_SHIFT || key == RIGHT_SHIFT)
            shift = down;
        else if (key == CONTROL)
            control = down;
        else if (down)
            press(key);
    }
}

void keyboard_listen(void (*typed)(char byte))
{
    deliver = typed;
    irq_enable(IRQ_KEYBOARD, keyboard_interrupt);
    keyboard_interrupt(); /* a byte left over from the boot loader would block the rest */
}
