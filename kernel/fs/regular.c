#include "kernel/fs/regular.h"

#include "kernel/fs/cache.h"
#include "kernel/fs/file.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "mm/space.h"

/* A turn passes straight to the first in line, so that a busy writer can't take it back. */

bool regular_take_turn(struct entry *file)
{
    while (file->turn && file->turn != current) {
        if (current->killed)
            return false;
        sched_wait(&file->turn_queue, VM_PAGING);
    }
    file->turn = current;
    file->turn_depth++;
    return true;
}

void regular_end_turn(struct entry *file)
{
    if (--file->turn_depth == 0)
        file->turn = sched_wake_first(&file->turn_queue);
}

/* Changing the size */

int regular_check_size(uint64_t size)
{
    uint32_t limit = upcall_limit(RLIMIT_FSIZE);

    if (limit != RLIM_INFINITY && size > limit)
        upcall_signal_self(SIGXFSZ);
    return size > MIN(limit, FILE_SIZE_MAX) ? -EFBIG : 0;
}

static int begin_change(struct entry *file, uint64_t size)
{
    int error = size > file->object.size ? regular_check_size(size) : 0;

    return error || regular_take_turn(file) ? error : -EINTR;
}

static int end_change(struct entry *file, int result)
{
    if (result >= 0)
        entry_touch(file, true);
    regular_end_turn(file);
    return result;
}

int regular_resize(struct entry *file, uint64_t size)
{
    int error = begin_change(file, size);

    return error ? error : end_change(file, file_resize(&file->object, (uint32_t)size));
}

int regular_allocate(struct entry *file, uint64_t start, uint64_t end)
{
    int error = begin_change(file, end);

    return error ? error
                 : end_change(file, file_allocate(&file->object, (uint32_t)start, (uint32_t)end));
}

int regular_punch(struct entry *file, uint64_t start, uint64_t end)
{
    int error = begin_change(file, 0);

    return error ? error
                 : end_change(file, file_punch(&file->object, (uint32_t)MIN(start, FILE_SIZE_MAX),
                                               (uint32_t)MIN(end, FILE_SIZE_MAX)));
}

/* As a kind of node */

static int regular_read(struct file *file, void *buffer, uint32_t size)
{
    return file_read(file->node.object, (uint32_t)MIN(file->position, UINT32_MAX), buffer, size);
}

static int regular_write(struct file *file, const void *buffer, uint32_t size)
{
    struct entry *entry = file->node.entry;

    if (!regular_take_turn(entry))
        return -EINTR;
    if (file->flags & O_APPEND)
        file->position = entry->object.size;

    int result = regular_check_size(file->position + 1);
    if (!result) {
        uint32_t offset = (uint32_t)file->position;
        uint32_t room = MIN(upcall_limit(RLIMIT_FSIZE), FILE_SIZE_MAX) - offset;

        result = file_write(&entry->object, offset, buffer, MIN(size, room));
    }
    return end_change(entry, result);
}

static int regular_open(struct file *file)
{
    file->is_writer = file_allows(file, true);
    if (file->is_writer && file->node.entry->runners)
        return -ETXTBSY;
    file->node.entry->writers += file->is_writer;
    return 0;
}

static void regular_close(struct file *file)
{
    file->node.entry->writers -= file->is_writer;
}

const struct file_kind regular_kind = {.mode = S_IFREG,
                                       .read = regular_read,
                                       .write = regular_write,
                                       .open = regular_open,
                                       .close = regular_close};

/* A shared mapping can still write after its descriptor has been closed. */
bool regular_has_writers(const struct entry *file)
{
    if (file->writers || !file->was_mapped_for_writing)
        return file->writers;
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        for_each_region (region, task->space)
            if (region->object == &file->object && region->flags & VM_REGION_SHARED &&
                !(region->flags & REGION_NEVER_WRITABLE))
                return true;
    }
    return false;
}
