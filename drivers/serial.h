/* The first serial port. Output works from the first instruction; it waits and never sleeps. */
#pragma once

void serial_init(void);
void serial_put(char byte);

/* `arrived` runs in the interrupt. Bytes that it leaves unread hold the sender back. */
void serial_listen(void (*arrived)(void));

/* The next byte, or -1. No further interrupt comes until this has returned -1. */
int serial_get(void);
