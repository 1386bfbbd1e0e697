/* Reads a cpio archive in the "newc" format, in place. The archive is not trusted. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CPIO_NAME_MAX 255

struct cpio_reader {
    const char *archive;
    size_t size;
    size_t offset;     /* of the next header; start at 0 */
    const char *error; /* why the archive is damaged at `offset`, or NULL */
};

struct cpio_file {
    const char *name; /* without any leading "./" or "/" */
    const char *data;
    uint32_t size;
    bool is_folder;
};

/* Finds the next regular file or folder. False at the end, or at damage, which sets `error`. */
bool cpio_next(struct cpio_reader *reader, struct cpio_file *file);
