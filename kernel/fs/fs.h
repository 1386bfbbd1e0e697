/*
 * The file system: one folder, holding the files of the boot modules. They can be read, mapped and
 * overwritten in place, but not created, grown or removed. Nothing here sleeps.
 */
#pragma once

#include "kernel/fs/file.h"
#include "mm/object.h"

#define PATH_MAX 1024

extern const struct file_kind folder_kind, zero_kind;

/* Call before the first archive is added. */
void fs_init(void);

/* For the audit at power-off. Returns how many of the heap's allocations at boot this has freed. */
uint32_t fs_remove_all(void);

/* Adds a cpio archive's files, in place of any with the same names. Stops the boot if it can't. */
void fs_add_archive(unsigned module, paddr_t start, uint32_t size);

/* 0 or a negative errno. */
int fs_look_up(const char *path, struct node *node);

/* The folder's n-th file, or NULL. Its inode number is n + FIRST_FILE_INODE. */
#define FIRST_FILE_INODE 16
struct object *fs_file(uint32_t n);
