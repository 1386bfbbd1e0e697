/*
 * A file's contents. Reads and writes use the same frames as mappings do, so the two always agree,
 * and replacement treats those frames like any others. A page that came from a boot module is
 * written back to the ramdisk. Any other page goes to swap, as in Linux's tmpfs.
 *
 * All of these may sleep, and give a count, 0 or a negative errno. The buffers are the kernel's.
 */
#pragma once

#include "lib/abi/syscalls.h"
#include "mm/object.h"

#define FILE_SIZE_MAX 0xfffff000U

/* Stops at the end of the file. */
int file_read(struct object *file, uint32_t offset, void *buffer, uint32_t size);

/* Writes back to the ramdisk the dirty ones among `count` pages from `first`. */
int file_sync(struct object *file, uint32_t first, uint32_t count);

/* For the rest, the caller has the file's turn (see regular.h), and stays within FILE_SIZE_MAX. */

/* Makes the file longer if need be. If space runs out, what was written before that stays. */
int file_write(struct object *file, uint32_t offset, const void *buffer, uint32_t size);

/* A longer file ends in a hole, which reads as zeros and takes no space. */
int file_resize(struct object *file, uint32_t size);

/* Gives space to the holes in [start, end), and makes the file at least that long. */
int file_allocate(struct object *file, uint32_t start, uint32_t end);

/* Makes [start, end) read as zeros, and frees the pages that lie wholly in it. */
int file_punch(struct object *file, uint32_t start, uint32_t end);

/* The error for an allocation that was refused to a file. */
static inline int file_heap_error(void)
{
    return files_may_use_heap() ? -ENOMEM : -ENOSPC;
}
