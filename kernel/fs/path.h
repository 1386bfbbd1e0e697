/* Following a path through folders and symbolic links. The path is not trusted. Doesn't sleep. */
#pragma once

#include "kernel/fs/node.h"

#define MAX_LINKS 40 /* that one path may follow, as on Linux */

/* Where a path leads. Its last name need not exist, since the caller may want to create it. */
struct place {
    struct node folder;
    char name[NAME_SIZE]; /* in that folder; empty if the path is "/" */
    bool wants_folder;    /* the path ends in a slash */
    bool exists;
    struct node node; /* if it exists */
};

/* What to do if the last name is a symbolic link. */
enum last_link {
    LINK_FOLLOWED,
    LINK_KEPT_UNLESS_SLASH, /* for calls that ask about a file: "link/" means its folder */
    LINK_KEPT,              /* for calls that make or remove a name */
};

/* A relative path starts at the folder `start`. Returns 0 or a negative errno. */
int path_resolve(const struct node *root, const struct node *start, const char *path,
                 enum last_link last_link, struct place *place);

/* 0 if the place holds something that the path may name, or else the errno. */
int place_check(const struct place *place);

/* Is its name "", "." or "..", which can be neither made nor removed? */
bool place_is_special(const struct place *place);
