/* A file's attributes. Modes and owners are remembered, but everyone is root and may do anything.
 */
#include "kernel/fs/proc/proc.h"
#include "kernel/fs/upcalls.h"
#include "kernel/syscall/path.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define LOOK_UP_FLAGS (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)
#define STAT_FLAGS    (LOOK_UP_FLAGS | AT_NO_AUTOMOUNT | AT_STATX_SYNC_TYPE)
#define SECTOR        512
#define SET_ID_BITS   06000
#define UNCHANGED     UINT32_MAX

static int open_node(int descriptor, struct node *node)
{
    const struct file *file = descriptor_file(descriptor);

    if (file)
        *node = file->node;
    return file ? 0 : -EBADF;
}

/* Asking */

/* A folder is also named by its own "." and by the ".." of each folder in it. */
static uint32_t count_links(const struct entry *entry)
{
    uint32_t links = 1 + ((entry->mode & S_IFMT) == S_IFDIR);

    list_for_each (struct entry, child, &entry->children, sibling)
        links += (child->mode & S_IFMT) == S_IFDIR;
    return entry->removed ? 0 : links;
}

static struct statx_timestamp timestamp(struct timespec64 time)
{
    return (struct statx_timestamp){.tv_sec = time.tv_sec, .tv_nsec = (uint32_t)time.tv_nsec};
}

static struct statx describe(const struct node *node)
{
    const struct entry *entry = node_entry(node);
    const struct object *file = node->object;
    struct statx about = {.stx_mask = STATX_BASIC_STATS,
                          .stx_blksize = PAGE_SIZE,
                          .stx_nlink = 1,
                          .stx_mode = node->kind->mode,
                          .stx_ino = node->inode,
                          .stx_rdev_major = node->kind->device >> 8,
                          .stx_rdev_minor = node->kind->device & 0xff,
                          .stx_dev_minor = proc_holds(node) ? PROC_DEVICE : FILES_DEVICE};

    if (entry) {
        about.stx_nlink = count_links(entry);
        about.stx_mode = entry->mode;
        about.stx_uid = entry->owner;
        about.stx_gid = entry->group;
        about.stx_atime = timestamp(entry->accessed);
        about.stx_mtime = timestamp(entry->modified);
        about.stx_ctime = timestamp(entry->changed);
        about.stx_size = entry->target ? strlen(entry->target) : 0;
    }
    if (file) {
        about.stx_size = file->size;
        about.stx_blocks =
            file->stored * (PAGE_SIZE / SECTOR) + (file->ramdisk_size + SECTOR - 1) / SECTOR;
    }
    return about;
}

static int put_stat64(const struct node *node, vaddr_t result)
{
    const struct statx about = describe(node);
    const struct stat64 status = {
        .st_dev = about.stx_dev_minor,
        .st_ino = about.stx_ino,
        .st_short_ino = node->inode,
        .st_mode = about.stx_mode,
        .st_nlink = about.stx_nlink,
        .st_uid = about.stx_uid,
        .st_gid = about.stx_gid,
        .st_rdev = node->kind->device,
        .st_size = (int64_t)about.stx_size,
        .st_blksize = about.stx_blksize,
        .st_blocks = about.stx_blocks,
        .st_times = {(uint32_t)about.stx_atime.tv_sec, about.stx_atime.tv_nsec,
                     (uint32_t)about.stx_mtime.tv_sec, about.stx_mtime.tv_nsec,
                     (uint32_t)about.stx_ctime.tv_sec, about.stx_ctime.tv_nsec}};

    return copy_to_user(result, &status, sizeof status);
}

int sys_fstat(int descriptor, vaddr_t result)
{
    struct node node;

    return open_node(descriptor, &node) ? -EBADF : put_stat64(&node, result);
}

int sys_fstatat(int folder, vaddr_t path, vaddr_t result, uint32_t flags)
{
    struct node node;
    int error = flags & ~STAT_FLAGS ? -EINVAL : user_node(folder, path, flags, &node);

    return error ? error : put_stat64(&node, result);
}

int sys_statx(int folder, vaddr_t path, uint32_t flags, uint32_t mask, vaddr_t result)
{
    struct node node;
    bool valid = !(flags & ~STAT_FLAGS) && ~flags & AT_STATX_SYNC_TYPE && mask <= INT32_MAX;
    int error = valid ? user_node(folder, path, flags, &node) : -EINVAL;

    if (error)
        return error;

    const struct statx about = describe(&node);
    return copy_to_user(result, &about, sizeof about);
}

int sys_faccessat(int folder, vaddr_t path, uint32_t wanted, uint32_t flags)
{
    struct node node;
    bool valid = wanted <= (R_OK | W_OK | X_OK) && !(flags & ~(LOOK_UP_FLAGS | AT_EACCESS));
    int error = valid ? user_node(folder, path, flags, &node) : -EINVAL;

    if (error || !(wanted & X_OK) || node_is_folder(&node))
        return error;
    return describe(&node).stx_mode & ANYONE_MAY_RUN ? 0 : -EACCES;
}

static int put_statfs(const struct node *node, size_t size, vaddr_t result)
{
    struct statfs64 about = {.f_type = PROC_SUPER_MAGIC,
                             .f_bsize = PAGE_SIZE,
                             .f_frsize = PAGE_SIZE,
                             .f_namelen = NAME_SIZE - 1};

    if (!proc_holds(node)) {
        about.f_type = TMPFS_MAGIC;
        about.f_blocks = MAX(file_pages_limit(), file_pages);
        about.f_bfree = about.f_bavail = about.f_blocks - file_pages;
    }
    return size == sizeof about ? copy_to_user(result, &about, sizeof about) : -EINVAL;
}

int sys_statfs(vaddr_t path, size_t size, vaddr_t result)
{
    struct node node;
    int error = user_node(AT_FDCWD, path, 0, &node);

    return error ? error : put_statfs(&node, size, result);
}

int sys_fstatfs(int descriptor, size_t size, vaddr_t result)
{
    struct node node;

    return open_node(descriptor, &node) ? -EBADF : put_statfs(&node, size, result);
}

/* Changing. Pipes and a process's files in /proc have nowhere to remember a change. */

static int set_mode(const struct node *node, uint32_t permissions)
{
    struct entry *entry = node_entry(node);

    if (!entry)
        return -EPERM;
    entry->mode = (entry->mode & S_IFMT) | (permissions & ALL_PERMISSIONS);
    entry_touch(entry, false);
    return 0;
}

int sys_fchmod(int descriptor, uint32_t permissions)
{
    struct node node;

    return open_node(descriptor, &node) ? -EBADF : set_mode(&node, permissions);
}

int sys_fchmodat(int folder, vaddr_t path, uint32_t permissions)
{
    struct node node;
    int error = user_node(folder, path, 0, &node);

    return error ? error : set_mode(&node, permissions);
}

static int set_owner(const struct node *node, uint32_t owner, uint32_t group)
{
    struct entry *entry = node_entry(node);

    if (!entry)
        return -EPERM;
    entry->owner = owner == UNCHANGED ? entry->owner : owner;
    entry->group = group == UNCHANGED ? entry->group : group;
    return set_mode(node, node->object ? entry->mode & ~SET_ID_BITS : entry->mode);
}

int sys_fchown(int descriptor, uint32_t owner, uint32_t group)
{
    struct node node;

    return open_node(descriptor, &node) ? -EBADF : set_owner(&node, owner, group);
}

int sys_fchownat(int folder, vaddr_t path, uint32_t owner, uint32_t group, uint32_t flags)
{
    struct node node;
    int error = flags & ~LOOK_UP_FLAGS ? -EINVAL : user_node(folder, path, flags, &node);

    return error ? error : set_owner(&node, owner, group);
}

static int times_from_user(vaddr_t source, struct timespec64 times[2], bool wide)
{
    for (size_t i = 0; i < 2; i++) {
        size_t size = wide ? sizeof(struct timespec64) : sizeof(struct timespec);

        times[i].tv_nsec = UTIME_NOW;
        if (source && timespec_from_user(source + i * size, &times[i], wide))
            return -EFAULT;
        if (times[i].tv_nsec >= (int64_t)SECOND && times[i].tv_nsec != UTIME_NOW &&
            times[i].tv_nsec != UTIME_OMIT)
            return -EINVAL;
    }
    return 0;
}

int sys_utimensat(int folder, vaddr_t path, vaddr_t user_times, uint32_t flags, bool wide)
{
    struct timespec64 times[2];
    struct node node;
    int error = flags & ~LOOK_UP_FLAGS ? -EINVAL : times_from_user(user_times, times, wide);

    if (!error)
        error = path ? user_node(folder, path, flags, &node) : open_node(folder, &node);

    struct entry *entry = error ? NULL : node_entry(&node);
    if (!entry)
        return error ? error : -EPERM;
    entry_touch(entry, false);
    for (size_t i = 0; i < 2; i++)
        if (times[i].tv_nsec != UTIME_OMIT)
            *(i ? &entry->modified : &entry->accessed) =
                times[i].tv_nsec == UTIME_NOW ? entry->changed : times[i];
    return 0;
}

int sys_umask(uint32_t mask)
{
    uint32_t old = upcall_descriptors()->umask;

    upcall_descriptors()->umask = mask & 0777;
    return (int)old;
}
