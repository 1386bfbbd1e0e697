/*
 * The tree of folders, which lives in the kernel's heap. There are no hard links, so a file has one
 * name, and one structure serves as both its inode and its entry in its folder.
 *
 * An entry that is removed leaves its folder at once, but lasts until its last user has gone.
 * Nothing here sleeps. The functions that return int give 0 or a negative errno.
 */
#pragma once

#include "kernel/fs/node.h"
#include "mm/object.h"

struct entry {
    struct object object; /* its name, its count of users, and a regular file's pages */
    const struct file_kind *kind;
    uint32_t inode, mode, owner, group;
    struct timespec64 accessed, modified, changed;

    struct entry *parent; /* the root is its own parent */
    struct list sibling;  /* in the parent's `children`, in order of `position` */
    uint32_t position;
    struct entry *next_in_bucket;
    bool removed; /* it then counts as a user of its parent, so that its path can be shown */

    struct list children; /* of a folder */
    struct entry *listed; /* the child that a listing gave last, or NULL */
    char *target;         /* of a symbolic link */

    /* Of a regular file: see regular.h. */
    uint32_t writers, runners;
    bool was_mapped_for_writing;
    struct task *turn;
    uint32_t turn_depth;
    struct list turn_queue;
};

/* In a listing, "." and ".." have the positions before this one. */
#define FIRST_POSITION 2

extern const struct file_kind folder_kind, link_kind;
extern struct entry *root_entry;

/* A NULL `folder` makes the root. The folder must not hold `name` yet. */
int entry_create(struct entry *folder, const char *name, const struct file_kind *kind,
                 uint32_t permissions, struct entry **made);
int entry_create_link(struct entry *folder, const char *name, const char *target);

/* A folder must be empty. */
void entry_remove(struct entry *entry);

/* Gives the entry another folder and name. Removes the entry that had that name, if one did. */
int entry_move(struct entry *entry, struct entry *folder, const char *name);

struct entry *entry_find(const struct entry *folder, const char *name);
struct node entry_node(struct entry *entry);

/* Is `entry` the folder `above`, or somewhere inside it? */
bool entry_is_under(const struct entry *entry, const struct entry *above);

/* Writes its path from the root, with " (deleted)" if it is removed. Returns the length. */
int entry_path(const struct entry *entry, char *path, uint32_t size);

/* Notes the time of a change to its attributes, and perhaps to its contents too. */
void entry_touch(struct entry *entry, bool contents);

static inline struct entry *entry_of(const struct object *file)
{
    return container_of(file, struct entry, object);
}

/* The entry that has this node's mode, owner and times, or NULL. */
static inline struct entry *node_entry(const struct node *node)
{
    return node->row ? NULL : node->entry;
}

static inline void node_hold(const struct node *node)
{
    if (node->entry)
        node->entry->object.users++;
}

static inline void node_release(const struct node *node)
{
    if (node->entry)
        object_release(&node->entry->object);
}
