/* The heap. It grows with brk and never shrinks. No page is touched but for a block's header. */
#pragma once

#include <stddef.h>

/* Aligned to 16 bytes, or NULL. */
void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *memory);

/* malloc for a program that can't go on without the memory: it ends on failure. */
void *allocate(size_t size);

/* Fresh pages of zeros, outside the heap and not yet touched. Ends the program on failure. */
void *allocate_pages(size_t size);
