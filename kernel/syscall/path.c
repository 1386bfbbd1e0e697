/* From a path to a node, and from a node to an open file. */
#include "kernel/syscall/path.h"

#include "kernel/fs/regular.h"
#include "kernel/fs/upcalls.h"
#include "kernel/syscall/syscall.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define MEMFD_PREFIX "memfd:"

static int start_of(int folder, struct node *node)
{
    const struct file *file = descriptor_file(folder);

    if (folder != AT_FDCWD && !file)
        return -EBADF;
    *node = file ? file->node : upcall_descriptors()->folder;
    return 0;
}

int user_place(int folder, vaddr_t user_path, enum last_link last_link, struct place *place)
{
    char path[PATH_MAX];
    struct node start;
    int length = copy_string_from_user(path, user_path, sizeof path);

    if (length <= 0)
        return length ? length : -ENOENT;

    int error = start_of(*path == '/' ? AT_FDCWD : folder, &start);
    return error ? error : fs_resolve(&start, path, last_link, place);
}

int user_node(int folder, vaddr_t path, uint32_t flags, struct node *node)
{
    struct place place;
    char empty;

    if (flags & AT_EMPTY_PATH && copy_string_from_user(&empty, path, 1) == 0)
        return start_of(folder, node);

    int error = user_place(
        folder, path, flags & AT_SYMLINK_NOFOLLOW ? LINK_KEPT_UNLESS_SLASH : LINK_FOLLOWED, &place);
    if (!error)
        error = place_check(&place);
    if (!error)
        *node = place.node;
    return error;
}

int check_changeable(const struct node *folder)
{
    if (folder->kind != &folder_kind) /* it is in /proc */
        return -EPERM;
    return folder->entry->removed ? -ENOENT : 0;
}

int create_at(struct place *place, const struct file_kind *kind, uint32_t permissions)
{
    struct entry *entry;
    int error = check_changeable(&place->folder) ? -ENOENT : 0;

    if (!error)
        error = entry_create(place->folder.entry, place->name, kind,
                             permissions & ~upcall_descriptors()->umask, &entry);
    if (!error)
        place->node = entry_node(entry);
    return error;
}

/* Opening */

static bool opens_for_writing(uint32_t flags)
{
    return (flags & O_ACCMODE) != O_RDONLY;
}

static int check_opening(const struct node *node, uint32_t flags)
{
    if (flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (flags & O_DIRECTORY && !node_is_folder(node))
        return -ENOTDIR;
    if (flags & O_PATH)
        return 0;
    if (node_is_link(node))
        return -ELOOP;
    if (node_is_folder(node))
        return opens_for_writing(flags) || flags & (O_CREAT | O_TRUNC) ? -EISDIR : 0;
    if (node->object && flags & O_TRUNC && node->entry->runners)
        return -ETXTBSY;
    if ((opens_for_writing(flags) && !node->kind->write) ||
        ((flags & O_ACCMODE) != O_WRONLY && !node->kind->read))
        return -EACCES;
    return 0;
}

static int open_existing(const struct node *node, uint32_t flags)
{
    int error = check_opening(node, flags);
    int descriptor = error ? error : descriptor_open(node, flags);

    if (descriptor < 0 || !(flags & O_TRUNC) || !node->object)
        return descriptor;
    error = regular_resize(node->entry, 0);
    if (error)
        sys_close(descriptor);
    return error ? error : descriptor;
}

/* A file that is removed from the start, and so lasts only while it is open or mapped. */
static int open_nameless(struct entry *folder, const char *name, uint32_t flags,
                         uint32_t permissions)
{
    struct entry *entry;
    int error = entry_create(folder, name, &regular_kind, permissions, &entry);

    if (error)
        return error;

    const struct node node = entry_node(entry);
    int descriptor = descriptor_open(&node, flags);
    entry_remove(entry);
    return descriptor;
}

static int open_temporary(int folder, vaddr_t path, uint32_t flags, uint32_t permissions)
{
    struct node node;
    int error =
        flags & O_CREAT || !opens_for_writing(flags) ? -EINVAL : user_node(folder, path, 0, &node);

    if (error)
        return error;
    if (check_changeable(&node))
        return node_is_folder(&node) ? -EOPNOTSUPP : -ENOTDIR;
    return open_nameless(node.entry, "#", flags, permissions & ~upcall_descriptors()->umask);
}

int sys_openat(int folder, vaddr_t path, uint32_t flags, uint32_t permissions)
{
    struct place place;

    if (flags & O_PATH) /* such a descriptor only names the file */
        flags = (flags & (O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)) | O_ACCMODE;
    if ((flags & O_TMPFILE) == O_TMPFILE)
        return open_temporary(folder, path, flags, permissions);

    bool keeps_link = flags & O_NOFOLLOW || (flags & O_CREAT && flags & O_EXCL);
    int error =
        user_place(folder, path, keeps_link ? LINK_KEPT_UNLESS_SLASH : LINK_FOLLOWED, &place);
    if (error)
        return error;
    if (flags & O_CREAT && place.wants_folder)
        return -EISDIR;
    if (place.exists || !(flags & O_CREAT))
        return place_check(&place) ? place_check(&place) : open_existing(&place.node, flags);

    error = descriptor_find_free(0) < 0 ? -EMFILE : create_at(&place, &regular_kind, permissions);
    if (error)
        return error;

    int descriptor = descriptor_open(&place.node, flags);
    if (descriptor < 0)
        entry_remove(place.node.entry);
    return descriptor;
}

int sys_memfd_create(vaddr_t user_name, uint32_t flags)
{
    char name[NAME_SIZE] = MEMFD_PREFIX;
    size_t prefix = strlen(name);
    int length = copy_string_from_user(name + prefix, user_name, sizeof name - prefix);

    if (flags & ~(MFD_CLOEXEC | MFD_ALLOW_SEALING) || length == -ENAMETOOLONG)
        return -EINVAL;
    if (length < 0)
        return length;

    int descriptor =
        open_nameless(root_entry, name, O_RDWR | (flags & MFD_CLOEXEC ? O_CLOEXEC : 0), 0777);
    struct file *file = descriptor_file(descriptor);
    if (file) { /* as on Linux, it can be run while this descriptor is open */
        file->is_writer = false;
        file->node.entry->writers--;
    }
    return descriptor;
}
