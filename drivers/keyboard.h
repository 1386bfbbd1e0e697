/* The PS/2 keyboard, with a US layout. Keys become the bytes that a serial terminal would send. */
#pragma once

/* `typed` runs in the interrupt. */
void keyboard_listen(void (*typed)(char byte));
