/* Text for the user, on both the serial port and the screen. */
#pragma once

#include <stddef.h>

/* Works from early boot, and never sleeps. */
void console_print(const char *text, size_t size);
