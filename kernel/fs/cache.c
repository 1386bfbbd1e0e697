#include "kernel/fs/cache.h"

#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/buffering/buffering.h"
#include "mm/evict.h"
#include "mm/space.h"
#include "mm/transfer.h"

static struct frame *wait_until_still(const struct object_page *page)
{
    while (page->frame && frame_is_held(page->frame))
        frame_wait(page->frame);
    return page->frame;
}

static struct allotment *own_allotment(void)
{
    return current->space ? current->space->allotment : &global_allotment; /* before an exec */
}

/* Makes the page resident and referenced, as a fault on it would. NULL on failure. */
static struct frame *bring_in(struct object *file, uint32_t index)
{
    const struct object_page *page = object_find(file, index);

    while (!wait_until_still(page)) {
        struct frame *frame = frame_claim(own_allotment());

        if (!frame)
            return NULL;
        if (page->frame) { /* someone else was quicker */
            frame_free(frame);
            continue;
        }
        object_attach(file, index, frame);
        if (!page_in_from_file(frame, file, index)) {
            frame_free(frame);
            return NULL;
        }
        frame_release(frame);
        buffering_note_claim(0);
    }
    if (!page->frame->allotment)
        frame_make_resident(page->frame, own_allotment());
    page->frame->flags |= FRAME_REFERENCED;
    return page->frame;
}

/* Exactly one of `to` and `from` is given. */
static int copy_bytes(struct object *file, uint32_t offset, uint32_t size, char *to,
                      const char *from)
{
    size = offset < file->size ? MIN(size, file->size - offset) : 0;
    for (uint32_t done = 0, part; done < size; done += part) {
        uint32_t within = (offset + done) % PAGE_SIZE;
        struct frame *frame = bring_in(file, (offset + done) / PAGE_SIZE);

        if (!frame)
            return -EIO;
        part = MIN(size - done, PAGE_SIZE - within);
        if (to) {
            memcpy(to + done, (char *)frame_contents(frame) + within, part);
        } else {
            memcpy((char *)frame_contents(frame) + within, from + done, part);
            frame_set_dirty(frame);
        }
    }
    return (int)size;
}

int file_read(struct object *file, uint32_t offset, void *buffer, uint32_t size)
{
    return copy_bytes(file, offset, size, buffer, NULL);
}

int file_write(struct object *file, uint32_t offset, const void *buffer, uint32_t size)
{
    return copy_bytes(file, offset, size, NULL, buffer);
}

int file_sync(struct object *file, uint32_t first, uint32_t count)
{
    for (uint32_t index = first; index < file->pages && index - first < count; index++) {
        struct frame *frame = wait_until_still(object_find(file, index));

        if (frame && !page_clean(frame))
            return -EIO;
    }
    return 0;
}
