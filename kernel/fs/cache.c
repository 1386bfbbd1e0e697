#include "kernel/fs/cache.h"

#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "lib/page.h"
#include "lib/string.h"
#include "mm/buffering/buffering.h"
#include "mm/evict.h"
#include "mm/pagetable.h"
#include "mm/transfer.h"
#include "mm/truncate.h"

/* Bringing a page into a frame, as a fault on it would */

static struct allotment *own_allotment(void)
{
    return current->space ? current->space->allotment : &global_allotment; /* before an exec */
}

static bool is_hole(const struct object *file, uint32_t index)
{
    const struct object_page *page = object_find(file, index);

    return !object_on_ramdisk(file, index) && !(page && (page->frame || page->slot));
}

/* The page's frame, made resident and referenced, if it can be used without a wait. */
static struct frame *use_frame(struct object *file, uint32_t index)
{
    struct frame *frame = object_frame(file, index);

    if (!frame || frame_is_held(frame))
        return NULL;
    if (!frame->allotment)
        frame_make_resident(frame, own_allotment());
    frame->flags |= FRAME_REFERENCED;
    return frame;
}

static bool fill(struct frame *frame, struct object *file, uint32_t index)
{
    object_attach(file, index, frame);
    if (object_on_ramdisk(file, index))
        return page_in_from_file(frame, file, index);
    if (frame->slot)
        return page_in_from_swap(frame);
    page_zero(frame_contents(frame));
    return true;
}

/* Call when use_frame() fails, and then look at the file again. False if the page can't be read. */
static bool fetch(struct object *file, uint32_t index)
{
    struct frame *frame = object_frame(file, index);

    if (frame) {
        frame_wait(frame);
        return true;
    }
    frame = frame_claim(own_allotment());
    if (!frame)
        return false;

    const struct object_page *page = object_find(file, index);
    bool still_needed = page && !page->frame && object_has_room(file, index);
    if (!still_needed || !fill(frame, file, index)) {
        frame_free(frame);
        return !still_needed;
    }
    frame_release(frame);
    use_frame(file, index);
    buffering_note_claim(0);
    return true;
}

/* Reading */

int file_read(struct object *file, uint32_t offset, void *buffer, uint32_t size)
{
    uint32_t done = 0;

    while (done < size && offset < file->size) {
        uint32_t index = offset / PAGE_SIZE, within = offset % PAGE_SIZE;
        uint32_t part = MIN(MIN(size - done, PAGE_SIZE - within), file->size - offset);
        const struct frame *frame = use_frame(file, index);

        if (frame)
            memcpy((char *)buffer + done, (char *)frame_contents(frame) + within, part);
        else if (is_hole(file, index))
            memset((char *)buffer + done, 0, part);
        else if (fetch(file, index))
            continue;
        else
            return -EIO;
        done += part;
        offset += part;
    }
    return (int)done;
}

/* Writing */

/* Could swap and the frames take MIN_FRAMES more dirty pages, without a process being killed? */
static bool memory_has_room(void)
{
    uint32_t room = swap_area.count - swap_area.used + frames_spare();

    for (uint32_t number = 0; room < MIN_FRAMES && number < frame_table.count; number++) {
        const struct frame *frame = &frame_table.frames[number];

        room +=
            frame->allotment && (!(mappings_bits(frame) & PTE_DIRTY) || transfer_has_home(frame));
    }
    return room >= MIN_FRAMES;
}

/* Finds the frame of one of the file's pages, and marks it dirty. */
static int frame_to_write(struct object *file, uint32_t index, struct frame **frame)
{
    while (!(*frame = use_frame(file, index))) {
        if (!object_page(file, index))
            return file_heap_error();
        if (is_hole(file, index) && !(object_has_room(file, index) && memory_has_room()))
            return -ENOSPC;
        if (!fetch(file, index))
            return -EIO;
    }
    frame_set_dirty(*frame);
    return 0;
}

/* Zeroes `size` bytes, which lie in one page. */
static int clear(struct object *file, uint32_t offset, uint32_t size)
{
    struct frame *frame;

    if (!size || is_hole(file, offset / PAGE_SIZE))
        return 0;

    int error = frame_to_write(file, offset / PAGE_SIZE, &frame);
    if (!error)
        memset((char *)frame_contents(frame) + offset % PAGE_SIZE, 0, size);
    return error;
}

/* A mapping can see and write the rest of the file's last page. */
static int clear_after_end(struct object *file)
{
    return clear(file, file->size, page_up(file->size) - file->size);
}

/* Gives the file pages up to `end`. The caller sets the size, and may write from `start` first. */
static int extend(struct object *file, uint32_t start, uint32_t end)
{
    int error = start > file->size ? clear_after_end(file) : 0;

    /* In a boot module the next file follows at once, so a last page can't grow there. */
    if (!error && file->ramdisk_size % PAGE_SIZE) {
        struct frame *last;

        error = frame_to_write(file, file->ramdisk_size / PAGE_SIZE, &last);
        if (!error && file_pages >= file_pages_limit())
            error = -ENOSPC;
        if (!error)
            object_leave_ramdisk(last);
    }
    if (!error && end > file->capacity * (uint64_t)PAGE_SIZE && !files_may_use_heap())
        error = -ENOSPC;
    return error || object_grow(file, page_up(end) / PAGE_SIZE) ? error : -ENOMEM;
}

int file_write(struct object *file, uint32_t offset, const void *buffer, uint32_t size)
{
    int error = offset + size > file->size ? extend(file, offset, offset + size) : 0;
    uint32_t done = 0;
    struct frame *frame;

    while (!error && done < size && !(error = frame_to_write(file, offset / PAGE_SIZE, &frame))) {
        uint32_t within = offset % PAGE_SIZE, part = MIN(size - done, PAGE_SIZE - within);

        memcpy((char *)frame_contents(frame) + within, (const char *)buffer + done, part);
        done += part;
        offset += part;
        file->size = MAX(file->size, offset);
    }
    if (error)
        truncate_file(file, file->size); /* takes back the pages that were added in vain */
    return done ? (int)done : error;
}

int file_resize(struct object *file, uint32_t size)
{
    if (size <= file->size) {
        truncate_file(file, size);
        return clear_after_end(file);
    }

    int error = extend(file, size, size);
    if (!error)
        file->size = size;
    return error;
}

int file_allocate(struct object *file, uint32_t start, uint32_t end)
{
    int error = end > file->size ? extend(file, end, end) : 0;
    struct frame *frame;

    for (uint32_t index = start / PAGE_SIZE; !error && index < page_up(end) / PAGE_SIZE; index++) {
        /* A clean page of zeros would become a hole again when it is evicted. */
        if (!object_on_ramdisk(file, index) && (is_hole(file, index) || object_frame(file, index)))
            error = frame_to_write(file, index, &frame);
        sched_breathe();
    }
    if (error)
        truncate_file(file, file->size);
    else
        file->size = MAX(file->size, end);
    return error;
}

int file_punch(struct object *file, uint32_t start, uint32_t end)
{
    int error = 0;

    end = MIN(end, file->pages * PAGE_SIZE);
    for (uint32_t part; !error && start < end; start += part) {
        part = MIN(end - start, PAGE_SIZE - start % PAGE_SIZE);
        if (part == PAGE_SIZE && !object_on_ramdisk(file, start / PAGE_SIZE))
            truncate_page(file, start / PAGE_SIZE);
        else
            error = clear(file, start, part);
    }
    return error;
}

/* A page whose home is in swap does not outlast the machine, so writing it early gains nothing. */
int file_sync(struct object *file, uint32_t first, uint32_t count)
{
    for (uint32_t index = first;
         index < file->pages && object_on_ramdisk(file, index) && index - first < count; index++) {
        struct frame *frame;

        while ((frame = object_frame(file, index)) && frame_is_held(frame))
            frame_wait(frame);
        if (frame && !page_clean(frame))
            return -EIO;
    }
    return 0;
}
