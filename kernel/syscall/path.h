/*
 * The paths that system calls are given. `folder` is where a relative one starts: a descriptor, or
 * AT_FDCWD. These may sleep before they look, but not after. They give 0 or a negative errno.
 */
#pragma once

#include "kernel/fs/entry.h"
#include "kernel/fs/fs.h"

int user_place(int folder, vaddr_t path, enum last_link last_link, struct place *place);

/* Something that must exist. `flags` may have AT_SYMLINK_NOFOLLOW and AT_EMPTY_PATH. */
int user_node(int folder, vaddr_t path, uint32_t flags, struct node *node);

/* May names be added to this folder, or taken out of it? */
int check_changeable(const struct node *folder);

/* Makes a file or a folder at a place where nothing exists, with the umask applied. */
int create_at(struct place *place, const struct file_kind *kind, uint32_t permissions);
