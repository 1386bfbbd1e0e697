#include "drivers/console.h"

#include "drivers/serial.h"
#include "drivers/vga.h"

void console_print(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\n') {
            serial_put('\r');
            vga_put('\r');
        }
        serial_put(text[i]);
        vga_put(text[i]);
    }
    vga_show_cursor();
}
