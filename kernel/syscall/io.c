/*
 * Reading and writing. Data passes through a page on the kernel stack, because touching the user's
 * buffer can sleep and evict anything. So no frame is ever pinned, and a buffer may be larger than
 * all of memory.
 */
#include "kernel/fs/cache.h"
#include "kernel/fs/device.h"
#include "kernel/fs/file.h"
#include "kernel/fs/regular.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define MAX_TRANSFER 0x7ffff000U
#define MAX_VECTOR   1024
#define GRND_FLAGS   7 /* getrandom never waits, so none of them matters */

static int transfer_piece(struct file *file, bool write, vaddr_t buffer, size_t size)
{
    char piece[PAGE_SIZE];
    int count;

    /* Checked first, so that a bad buffer costs a pipe none of its bytes. */
    size = user_span(buffer, MIN(size, sizeof piece), !write);
    if (!size)
        return -EFAULT;
    if (write)
        return copy_from_user(piece, buffer, size) ? -EFAULT
                                                   : file->node.kind->write(file, piece, size);
    count = file->node.kind->read(file, piece, size);
    return count > 0 && copy_to_user(buffer, piece, (size_t)count) ? -EFAULT : count;
}

static int transfer_pieces(struct file *file, bool write, vaddr_t buffer, size_t size)
{
    size_t done = 0;

    if (buffer > USER_END || size > USER_END - buffer)
        return -EFAULT;
    size = MIN(size, MAX_TRANSFER);
    while (done < size) {
        int count = transfer_piece(file, write, buffer + done, size - done);

        if (count <= 0)
            return done ? (int)done : count;
        done += (size_t)count;
        file->position += (size_t)count;
        if (done == size || current->killed || (!write && file->node.kind->stream))
            break;
        sched_breathe();
    }
    return (int)done;
}

/* Readers don't wait for each other, unless they share a position in the file. */
static bool needs_turn(const struct file *file, bool write)
{
    return file->node.object && (write || file->users > 1);
}

static int check_transfer(const struct file *file, bool write)
{
    if (!file || !file_allows(file, write))
        return -EBADF;
    return node_is_folder(&file->node) ? -EISDIR : 0;
}

/* `move` is transfer_pieces or transfer_parts. */
static inline int transfer(int (*move)(struct file *, bool, vaddr_t, size_t), struct file *file,
                           bool write, vaddr_t source, size_t size)
{
    int result = check_transfer(file, write);

    if (result || !needs_turn(file, write))
        return result ? result : move(file, write, source, size);
    if (!regular_take_turn(file->node.entry))
        return -EINTR;
    result = move(file, write, source, size);
    regular_end_turn(file->node.entry);
    return result;
}

int sys_read(int descriptor, vaddr_t buffer, size_t size)
{
    return transfer(transfer_pieces, descriptor_file(descriptor), false, buffer, size);
}

int sys_write(int descriptor, vaddr_t buffer, size_t size)
{
    return transfer(transfer_pieces, descriptor_file(descriptor), true, buffer, size);
}

int sys_transfer_at(bool write, int descriptor, vaddr_t buffer, size_t size, int64_t position)
{
    const struct file *file = descriptor_file(descriptor);

    if (position < 0)
        return -EINVAL;
    if (!file || file->node.kind->stream)
        return file ? -ESPIPE : -EBADF;

    struct file elsewhere = *file;
    elsewhere.position = (uint64_t)position;
    elsewhere.users = 1;
    return transfer(transfer_pieces, &elsewhere, write, buffer, size);
}

static int transfer_parts(struct file *file, bool write, vaddr_t vector, size_t count)
{
    int done = 0;

    if (count > MAX_VECTOR)
        return -EINVAL;
    for (uint32_t i = 0; i < count && !current->killed; i++) {
        struct iovec part;
        int moved = copy_from_user(&part, vector + i * sizeof part, sizeof part);

        if (!moved && part.iov_len > (uint32_t)(INT32_MAX - done))
            moved = -EINVAL;
        if (!moved)
            moved = transfer_pieces(file, write, (vaddr_t)part.iov_base, part.iov_len);
        if (moved < 0)
            return done ? done : moved;
        done += moved;
        if ((uint32_t)moved < part.iov_len || (moved && !write && file->node.kind->stream))
            break;
    }
    return done;
}

int sys_transfer_vector(bool write, int descriptor, vaddr_t vector, uint32_t count)
{
    return transfer(transfer_parts, descriptor_file(descriptor), write, vector, count);
}

/* Returns the new position, or a negative errno. */
static int64_t seek(int descriptor, int64_t offset, int whence)
{
    struct file *file = descriptor_file(descriptor);
    uint64_t position = (uint64_t)offset;

    if (!file || file->node.kind->stream)
        return file ? -ESPIPE : -EBADF;

    /* Linux allows a file system to report all of a file as data, with a hole only at its end. */
    uint32_t size = file->node.object ? file->node.object->size : 0;
    if ((whence == SEEK_DATA || whence == SEEK_HOLE) && position >= size)
        return -ENXIO;
    if (whence == SEEK_CUR)
        position += file->position;
    else if (whence == SEEK_END)
        position += size;
    else if (whence == SEEK_HOLE)
        position = size;
    if (whence < SEEK_SET || whence > SEEK_HOLE || position > INT64_MAX)
        return -EINVAL;
    file->position = position;
    return (int64_t)position;
}

int sys_lseek(int descriptor, int32_t offset, int whence)
{
    int64_t position = seek(descriptor, offset, whence);

    return position > INT32_MAX ? -EOVERFLOW : (int)position;
}

int sys_llseek(int descriptor, int64_t offset, vaddr_t result, int whence)
{
    int64_t position = seek(descriptor, offset, whence);

    return position < 0 ? (int)position : copy_to_user(result, &position, sizeof position);
}

int sys_ioctl(int descriptor, uint32_t request, vaddr_t argument)
{
    const struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    return file->node.kind->ioctl ? file->node.kind->ioctl(request, argument) : -ENOTTY;
}

int sys_fsync(int descriptor)
{
    const struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    if (node_is_folder(&file->node))
        return 0;
    return file->node.object ? file_sync(file->node.object, 0, UINT32_MAX) : -EINVAL;
}

int sys_getrandom(vaddr_t buffer, size_t size, uint32_t flags)
{
    struct file source = {.node.kind = &random_kind};

    return flags & ~GRND_FLAGS ? -EINVAL : transfer_pieces(&source, false, buffer, size);
}
