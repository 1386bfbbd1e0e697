/*
 * Nodes: the things that a path or a descriptor can name, and what each kind of them can do.
 *
 * A node is a small value that can be copied. It stays valid until the next sleep, or for as long
 * as it is held (see entry.h).
 */
#pragma once

#include "lib/abi/linux.h"
#include "lib/address.h"

#include <stdbool.h>

#define PATH_MAX  4096 /* bytes, with the terminator */
#define NAME_SIZE 256  /* the same for one name in a path */

struct node {
    const struct file_kind *kind;
    uint32_t inode;
    struct entry *entry;   /* its place in the tree of folders, if it has one */
    struct object *object; /* of a regular file */
    struct pipe *pipe;

    /* Inside /proc, which is then its `entry`: see proc/proc.c. Elsewhere `row` is 0. */
    uint16_t pid;
    uint8_t row, descriptor;
};

struct file;

/* Those that return int give a count, 0 or a negative errno. Any may be NULL. */
struct file_kind {
    uint32_t mode;   /* its type, and its permissions unless its entry has others */
    uint32_t device; /* Linux's number for it */
    bool stream;     /* has no position, and a read returns whatever is there */

    /* The buffers are the kernel's, and at most a page long. These three may sleep. */
    int (*read)(struct file *file, void *buffer, uint32_t size);
    int (*write)(struct file *file, const void *buffer, uint32_t size);
    int (*ioctl)(uint32_t request, vaddr_t argument);

    int (*open)(struct file *file);
    void (*close)(struct file *file);
    uint32_t (*poll)(const struct file *file); /* POLL bits; without it, the file is always ready */

    /* A folder finds a name, which may be "..". It lists the first name at or after *position. */
    int (*find)(const struct node *folder, const char *name, struct node *found);
    bool (*list)(const struct node *folder, uint32_t *position, char name[NAME_SIZE],
                 struct node *found);

    /* A symbolic link gives its text, with a terminator. One in /proc can also name its target. */
    int (*read_link)(const struct node *link, char *text, uint32_t size);
    int (*follow)(const struct node *link, struct node *target);
};

static inline bool node_is_folder(const struct node *node)
{
    return node->kind->find;
}

static inline bool node_is_link(const struct node *node)
{
    return node->kind->read_link;
}
