/* Finding files, and asking about them. There is one folder, so every path is relative to it. */
#include "kernel/fs/fs.h"
#include "kernel/syscall/syscall.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define TYPE_REGULAR 8

static int look_up(vaddr_t user_path, struct node *node)
{
    char path[PATH_MAX];
    int length = copy_string_from_user(path, user_path, sizeof path);

    return length < 0 ? length : fs_look_up(path, node);
}

int sys_open(vaddr_t path, uint32_t flags)
{
    struct node node;
    int error = look_up(path, &node);

    if (error)
        return error == -ENOENT && flags & O_CREAT ? -EROFS : error;
    if (flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (node.kind == &folder_kind && (flags & O_ACCMODE) != O_RDONLY)
        return -EISDIR;
    if (node.kind != &folder_kind && flags & O_DIRECTORY)
        return -ENOTDIR;
    return descriptor_open(&node, flags); /* a file's size is fixed, so O_TRUNC does nothing */
}

int sys_access(vaddr_t path)
{
    struct node node;

    return look_up(path, &node);
}

static int describe(const struct node *node, vaddr_t result)
{
    uint32_t size = node->object ? node->object->size : 0;
    const struct stat64 status = {.st_dev = 1,
                                  .st_ino = node->inode,
                                  .st_short_ino = node->inode,
                                  .st_mode = node->kind->mode,
                                  .st_nlink = 1,
                                  .st_size = size,
                                  .st_blksize = PAGE_SIZE,
                                  .st_blocks = (size + 511) / 512};

    return copy_to_user(result, &status, sizeof status);
}

int sys_fstat(int descriptor, vaddr_t result)
{
    const struct file *file = descriptor_file(descriptor);

    return file ? describe(&file->node, result) : -EBADF;
}

int sys_fstatat(int descriptor, vaddr_t path, vaddr_t result, uint32_t flags)
{
    struct node node;
    char empty;

    if (flags & AT_EMPTY_PATH && copy_string_from_user(&empty, path, 1) == 0)
        return sys_fstat(descriptor, result);

    int error = look_up(path, &node);
    return error ? error : describe(&node, result);
}

int sys_getdents(int descriptor, vaddr_t buffer, size_t size)
{
    struct file *folder = descriptor_file(descriptor);
    const struct object *file;
    size_t used = 0;

    if (!folder || folder->node.kind != &folder_kind)
        return folder ? -ENOTDIR : -EBADF;
    while (folder->position < UINT32_MAX && (file = fs_file((uint32_t)folder->position))) {
        const size_t header = offsetof(struct dirent64, d_name), name = strlen(file->name) + 1;
        const struct dirent64 entry = {.d_ino = folder->position + FIRST_FILE_INODE,
                                       .d_off = (int64_t)folder->position + 1,
                                       .d_reclen = (header + name + 7) & ~7U,
                                       .d_type = TYPE_REGULAR};

        if (entry.d_reclen > size - used)
            return used ? (int)used : -EINVAL;
        if (copy_to_user(buffer + used, &entry, header) ||
            copy_to_user(buffer + used + header, file->name, name))
            return -EFAULT;
        used += entry.d_reclen;
        folder->position++;
    }
    return (int)used;
}

int sys_getcwd(vaddr_t buffer, size_t size)
{
    if (size < sizeof "/")
        return -ERANGE;
    return copy_to_user(buffer, "/", sizeof "/") ? -EFAULT : (int)sizeof "/";
}
