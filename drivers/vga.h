/* The text screen. It follows ANSI sequences for moving the cursor, erasing and colour. */
#pragma once

#define VGA_COLUMNS 80
#define VGA_ROWS    25

void vga_init(void);
void vga_put(char byte);

/* Moves the blinking cursor to where the next character will go. */
void vga_show_cursor(void);
