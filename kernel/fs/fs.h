/*
 * The file system. It lives in memory, and starts afresh at each boot from the boot modules.
 *
 *     node.h       what a path or a descriptor can name      cache.c     a file's pages
 *     path.c       following a path                          regular.c   who may change a file
 *     entry.c      the tree of folders                       locks.c     fcntl's and flock's locks
 *     file.c       open files and descriptors                proc/       /proc
 *
 * This file sets it up and takes it down. Nothing here sleeps.
 */
#pragma once

#include "kernel/fs/file.h"
#include "kernel/fs/path.h"
#include "mm/object.h"

/* Makes the root and the standard folders. Call before the first archive is added. */
void fs_init(void);

/* Adds a cpio archive's files, in place of any with the same names. Stops the boot if it can't. */
void fs_add_archive(unsigned module, paddr_t start, uint32_t size);

/* For boot: adds an entry with its kind's permissions, or stops the boot. */
struct entry *fs_add(struct entry *folder, const char *name, const struct file_kind *kind);

/* For the audit at power-off. Returns how many of the heap's allocations at boot this has freed. */
uint32_t fs_remove_all(void);

/* A relative path starts at the working folder. These two return 0 or a negative errno. */
int fs_look_up(const char *path, struct node *node);

/* The same for any starting folder, and for a name that may not exist: see path.h. */
int fs_resolve(const struct node *start, const char *path, enum last_link last_link,
               struct place *place);

/* Writes the path by which a node is known. Returns its length, or a negative errno. */
int fs_path(const struct node *node, char *path, uint32_t size);
