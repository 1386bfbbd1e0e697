/*
 * Follows a path through a small tree, and compares the result with that of a plain recursive walk.
 * The input's lines are the path, and then the texts of the links.
 *
 * The tree has the folders /a and /a/b, the file /f, and the links /k, /a/l and /a/b/m.
 */
#include "kernel/fs/path.h"

#include "tests/fuzz/fuzz.h"

#include <string.h>

#define LINES 4

enum {
    ROOT,
    A,
    B,
    FILE_IN_ROOT,
    FIRST_LINK,
    NODES = FIRST_LINK + LINES - 1
};

static const struct {
    const char *name;
    int parent;
} tree[NODES] = {{"/", ROOT}, {"a", ROOT}, {"b", A}, {"f", ROOT}, {"k", ROOT}, {"l", A}, {"m", B}};

static char lines[LINES][2 * PATH_MAX];
static const struct file_kind folder_kind, file_kind, link_kind;

static struct node node_of(int number)
{
    return (struct node){.inode = (uint32_t)number,
                         .kind = number >= FIRST_LINK     ? &link_kind
                                 : number == FILE_IN_ROOT ? &file_kind
                                                          : &folder_kind};
}

static int child_of(int folder, const char *name, size_t length)
{
    if (length <= 2 && !strncmp(name, "..", length))
        return length == 2 ? tree[folder].parent : folder;
    for (int number = A; number < NODES; number++)
        if (tree[number].parent == folder && length == 1 && *tree[number].name == *name)
            return number;
    return -ENOENT;
}

static int find(const struct node *folder, const char *name, struct node *found)
{
    int number = child_of((int)folder->inode, name, strlen(name));

    assert(*name && strlen(name) < NAME_SIZE && !strchr(name, '/'));
    if (number >= 0)
        *found = node_of(number);
    return number < 0 ? number : 0;
}

static int read_link(const struct node *link, char *text, uint32_t size)
{
    const char *line = lines[1 + link->inode - FIRST_LINK];
    size_t length = strlen(line);

    memset(text, '?', size); /* all of it must be ours to write */
    if (length >= size)
        return -ENAMETOOLONG;
    memcpy(text, line, length + 1);
    return (int)length;
}

static const struct file_kind folder_kind = {.find = find}, file_kind = {0};
static const struct file_kind link_kind = {.read_link = read_link};

/* The reference: the node that the path names, or a negative errno. */
static int links_followed;
static size_t bytes_of_links;

/* NOLINTNEXTLINE(misc-no-recursion): MAX_LINKS limits the depth */
static int walk(int at, const char *path, bool follows_last)
{
    if (!*path)
        return -ENOENT;
    if (*path == '/')
        at = ROOT;
    while (at >= 0 && *(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        int folder = at;

        if (length >= NAME_SIZE)
            return -ENAMETOOLONG;
        if (folder == FILE_IN_ROOT)
            return -ENOTDIR;
        at = child_of(folder, path, length);
        path += length;
        if (at >= FIRST_LINK && (*path || follows_last)) {
            const char *text = lines[1 + at - FIRST_LINK];

            bytes_of_links += strlen(text) + 1;
            at = ++links_followed > MAX_LINKS ? -ELOOP : walk(folder, text, true);
        }
    }
    return at == FILE_IN_ROOT && path[-1] == '/' ? -ENOTDIR : at;
}

static void compare(int start, enum last_link last_link)
{
    const struct node root = node_of(ROOT), folder = node_of(start);
    struct place place;
    int error = path_resolve(&root, &folder, lines[0], last_link, &place);

    links_followed = 0;
    bytes_of_links = 0;

    int due = strlen(lines[0]) >= PATH_MAX ? -ENAMETOOLONG
                                           : walk(start, lines[0], last_link == LINK_FOLLOWED);
    if (error == -ENAMETOOLONG && (bytes_of_links >= PATH_MAX || due == -ENOTDIR))
        return; /* too much text to follow, or a name that is too long and under a file as well */
    if (!error) {
        assert(node_is_folder(&place.folder) && strlen(place.name) < NAME_SIZE);
        error = place_check(&place);
    }
    assert(due == (error ? error : (int)place.node.inode));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size;

    for (int line = 0; line < LINES; line++) {
        size_t length = 0;

        while (data < end && length + 1 < sizeof lines[line] && *data != '\n')
            lines[line][length++] = (char)*data++;
        lines[line][length] = '\0';
        data += data < end;
    }
    compare(ROOT, LINK_FOLLOWED);
    compare(A, LINK_KEPT_UNLESS_SLASH);
    return 0;
}
