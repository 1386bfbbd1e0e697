/*
 * read, write and msync for files. They use the same frames as mappings do, so that the two always
 * agree. All of these may sleep, and give a count or a negative errno.
 */
#pragma once

#include "mm/object.h"

/* The buffers are the kernel's. Both stop at the end of the file. */
int file_read(struct object *file, uint32_t offset, void *buffer, uint32_t size);
int file_write(struct object *file, uint32_t offset, const void *buffer, uint32_t size);

/* Writes back the dirty ones among `count` pages from `first`. */
int file_sync(struct object *file, uint32_t first, uint32_t count);
