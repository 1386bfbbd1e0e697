/* Making, removing, moving and listing names, and the working folder. */
#include "kernel/base/heap.h"
#include "kernel/fs/upcalls.h"
#include "kernel/syscall/path.h"
#include "kernel/syscall/syscall.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define FOLDER_PERMISSIONS 01777
#define TYPE_SHIFT         12 /* from a mode to a d_type */

static int new_place(int folder, vaddr_t path, struct place *place)
{
    int error = user_place(folder, path, LINK_KEPT, place);

    return !error && place->exists ? -EEXIST : error;
}

int sys_mkdirat(int folder, vaddr_t path, uint32_t permissions)
{
    struct place place;
    int error = new_place(folder, path, &place);

    return error ? error : create_at(&place, &folder_kind, permissions & FOLDER_PERMISSIONS);
}

int sys_symlinkat(vaddr_t user_target, int folder, vaddr_t path)
{
    char *target = heap_alloc(PATH_MAX); /* the kernel stack has room for only one path */
    int length = target ? copy_string_from_user(target, user_target, PATH_MAX) : -ENOMEM;
    struct place place;
    int error = length > 0 ? new_place(folder, path, &place) : length ? length : -ENOENT;

    if (!error)
        error = place.wants_folder || check_changeable(&place.folder)
                    ? -ENOENT
                    : entry_create_link(place.folder.entry, place.name, target);
    heap_free(target, PATH_MAX);
    return error;
}

int sys_readlinkat(int folder, vaddr_t path, vaddr_t buffer, int size)
{
    struct node link;
    int error = size <= 0 ? -EINVAL : user_node(folder, path, AT_SYMLINK_NOFOLLOW, &link);

    if (error || !node_is_link(&link))
        return error ? error : -EINVAL;

    char *text = heap_alloc(PATH_MAX);
    int length = text ? link.kind->read_link(&link, text, PATH_MAX) : -ENOMEM;
    length = MIN(length, size);
    if (length > 0 && copy_to_user(buffer, text, (size_t)length))
        length = -EFAULT;
    heap_free(text, PATH_MAX);
    return length;
}

/* May this node go, if the caller means a folder, or means anything but a folder? */
static int check_removable(const struct node *node, bool as_folder)
{
    if (node_is_folder(node) != as_folder)
        return as_folder ? -ENOTDIR : -EISDIR;
    if (as_folder && node->kind != &folder_kind) /* /proc */
        return -EBUSY;
    return list_empty(&node->entry->children) ? 0 : -ENOTEMPTY;
}

int sys_unlinkat(int folder, vaddr_t path, uint32_t flags)
{
    struct place place;
    int error = flags & ~AT_REMOVEDIR ? -EINVAL : user_place(folder, path, LINK_KEPT, &place);

    if (!error && place_is_special(&place))
        error = !flags ? -EISDIR : !*place.name ? -EBUSY : place.name[1] ? -ENOTEMPTY : -EINVAL;
    if (!error)
        error = place_check(&place);
    if (!error)
        error = check_changeable(&place.folder);
    if (!error)
        error = check_removable(&place.node, flags);
    if (!error)
        entry_remove(place.node.entry);
    return error;
}

static int move(const struct place *from, const struct place *to, uint32_t flags)
{
    if (place_is_special(from) || place_is_special(to))
        return -EBUSY;
    if (from->folder.kind != &folder_kind || to->folder.kind != &folder_kind)
        return -EXDEV;

    struct entry *entry = entry_find(from->folder.entry, from->name);
    if (!entry || to->folder.entry->removed)
        return -ENOENT;

    bool is_folder = (entry->mode & S_IFMT) == S_IFDIR;
    if (to->exists && flags & RENAME_NOREPLACE)
        return -EEXIST;
    if (!is_folder && (from->wants_folder || to->wants_folder))
        return -ENOTDIR;
    if (entry_is_under(to->folder.entry, entry))
        return -EINVAL;
    if (to->exists && to->node.entry == entry)
        return 0;
    if (to->exists && entry_is_under(entry, to->node.entry))
        return -ENOTEMPTY;
    if (is_folder && entry->kind != &folder_kind) /* /proc */
        return -EBUSY;

    int error = to->exists ? check_removable(&to->node, is_folder) : 0;
    return error ? error : entry_move(entry, to->folder.entry, to->name);
}

int sys_renameat(int from_folder, vaddr_t from_path, int to_folder, vaddr_t to_path, uint32_t flags)
{
    struct place from, to;
    int error =
        flags & ~RENAME_NOREPLACE ? -EINVAL : user_place(from_folder, from_path, LINK_KEPT, &from);

    if (error)
        return error;

    /* Reading the second path may sleep, so move() looks for the first name again. */
    node_hold(&from.folder);
    error = user_place(to_folder, to_path, LINK_KEPT, &to);
    if (!error)
        error = move(&from, &to, flags);
    node_release(&from.folder);
    return error;
}

/* Listing */

static bool list_next(const struct node *folder, uint32_t *position, char name[NAME_SIZE],
                      struct node *node)
{
    if (*position >= FIRST_POSITION)
        return folder->kind->list(folder, position, name, node);
    format(name, NAME_SIZE, "%s", *position ? ".." : ".");
    *node = *folder;
    return !*position || !folder->kind->find(folder, name, node);
}

int sys_getdents(int descriptor, vaddr_t buffer, size_t size)
{
    const size_t header = offsetof(struct dirent64, d_name);
    struct file *folder = descriptor_file(descriptor);
    char name[NAME_SIZE];
    struct node node;
    size_t used = 0;

    if (!folder || !file_allows(folder, false))
        return -EBADF;
    if (!node_is_folder(&folder->node))
        return -ENOTDIR;
    if (folder->node.entry->removed)
        return -ENOENT;
    for (uint32_t position = (uint32_t)MIN(folder->position, UINT32_MAX);
         list_next(&folder->node, &position, name, &node); folder->position = ++position) {
        const struct dirent64 entry = {.d_ino = node.inode,
                                       .d_off = position + 1,
                                       .d_reclen = (header + strlen(name) + 1 + 7) & ~7U,
                                       .d_type = node.kind->mode >> TYPE_SHIFT};

        if (entry.d_reclen > size - used)
            return used ? (int)used : -EINVAL;
        if (copy_to_user(buffer + used, &entry, header) ||
            copy_to_user(buffer + used + header, name, strlen(name) + 1))
            return -EFAULT;
        used += entry.d_reclen;
    }
    return (int)used;
}

/* The working folder */

static int enter(const struct node *folder)
{
    struct node *working = &upcall_descriptors()->folder;

    if (!node_is_folder(folder))
        return -ENOTDIR;
    node_hold(folder);
    node_release(working);
    *working = *folder;
    return 0;
}

int sys_chdir(vaddr_t path)
{
    struct node folder;
    int error = user_node(AT_FDCWD, path, 0, &folder);

    return error ? error : enter(&folder);
}

int sys_fchdir(int descriptor)
{
    const struct file *file = descriptor_file(descriptor);

    return file ? enter(&file->node) : -EBADF;
}

int sys_getcwd(vaddr_t buffer, size_t size)
{
    const struct node *working = &upcall_descriptors()->folder;
    char path[PATH_MAX];
    int length = working->entry->removed ? -ENOENT : fs_path(working, path, sizeof path);

    if (length < 0 || (size_t)length >= size)
        return length < 0 ? length : -ERANGE;
    return copy_to_user(buffer, path, (size_t)length + 1) ? -EFAULT : length + 1;
}
