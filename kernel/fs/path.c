#include "kernel/fs/path.h"

#include "lib/string.h"

/*
 * The part of the path that is still to be followed stands at the end of this buffer, so that a
 * link's text can be put in front of it. We never sleep, so one buffer serves all processes.
 */
static char buffer[2 * PATH_MAX];

/* Moves the next name, and the slashes after it, out of *rest. */
static int take_name(char **rest, struct place *place)
{
    size_t length = 0;

    for (; **rest && **rest != '/'; ++*rest) {
        if (length + 1 == NAME_SIZE)
            return -ENAMETOOLONG;
        place->name[length++] = **rest;
    }
    place->name[length] = '\0';
    place->wants_folder = **rest == '/';
    while (**rest == '/')
        ++*rest;
    return 0;
}

static int find_name(struct place *place)
{
    int error = 0;

    if (!node_is_folder(&place->folder))
        return -ENOTDIR;
    if (!*place->name || !strcmp(place->name, "."))
        place->node = place->folder;
    else
        error = place->folder.kind->find(&place->folder, place->name, &place->node);
    place->exists = !error;
    return error;
}

/* Puts the text of the link that has just been found in front of *rest. */
static int expand_link(char **rest, const struct place *place)
{
    if (place->wants_folder)
        *--*rest = '/';

    int length = place->node.kind->read_link(&place->node, buffer, (uint32_t)(*rest - buffer));
    if (length <= 0)
        return length ? length : -ENOENT;
    *rest = memmove(*rest - length, buffer, (size_t)length);
    return 0;
}

int path_resolve(const struct node *root, const struct node *start, const char *path,
                 enum last_link last_link, struct place *place)
{
    size_t size = strlen(path) + 1;

    if (size == 1 || size > PATH_MAX)
        return size == 1 ? -ENOENT : -ENAMETOOLONG;

    char *rest = memcpy(buffer + sizeof buffer - size, path, size);
    place->folder = *start;
    for (unsigned links = 0;;) {
        for (; *rest == '/'; rest++)
            place->folder = *root;

        int error = take_name(&rest, place);
        bool last = !*rest;
        if (!error)
            error = find_name(place);
        if (error)
            return error == -ENOENT && last ? 0 : error;

        bool follows = !last || last_link == LINK_FOLLOWED ||
                       (last_link == LINK_KEPT_UNLESS_SLASH && place->wants_folder);
        if (follows && node_is_link(&place->node)) {
            const struct node link = place->node;

            if (++links > MAX_LINKS)
                return -ELOOP;
            error = link.kind->follow ? link.kind->follow(&link, &place->node)
                                      : expand_link(&rest, place);
            if (error)
                return error;
            if (!link.kind->follow)
                continue;
        }
        if (last)
            return 0;
        place->folder = place->node;
    }
}

int place_check(const struct place *place)
{
    if (!place->exists)
        return -ENOENT;
    return place->wants_folder && !node_is_folder(&place->node) ? -ENOTDIR : 0;
}

bool place_is_special(const struct place *place)
{
    return !*place->name || !strcmp(place->name, ".") || !strcmp(place->name, "..");
}
