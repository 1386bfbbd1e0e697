/* The terminal: the serial port, the screen and the keyboard, as one device. */
#pragma once

#include "kernel/fs/file.h"

extern const struct file_kind terminal_kind;

/* Starts taking input. Ctrl-C goes to the process group `foreground`, until an ioctl changes it. */
void terminal_listen(uint32_t foreground);
