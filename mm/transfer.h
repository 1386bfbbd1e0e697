/*
 * Page-in and page-out: moving a page between a frame and its home, which is a swap slot or a page
 * of a file on the ramdisk.
 *
 * The frame is busy while the device works, and the caller sleeps, even if it is killed meanwhile.
 * The device's interrupt finishes the transfer, so other processes that want the page never have to
 * wait for the caller to get the CPU. Those that return bool give false on an I/O error.
 */
#pragma once

#include "lib/macros.h"
#include "mm/object.h"
#include "mm/swap.h"

/* These two fill a TAKEN frame. If the read fails, the frame is empty again. */

/* Reads the frame's page from the slot that is attached to it. */
bool page_in_from_swap(struct frame *frame);

/* Reads page `index` of a file. What lies past the file's end reads as zeros. */
bool page_in_from_file(struct frame *frame, const struct object *file, uint32_t index);

/*
 * Writes a dirty frame to its home. If the frame is TAKEN and the write succeeds, the frame is
 * then empty and still the caller's. In every other case the caller must not use it again.
 */
bool page_out(struct frame *frame);

/* Writes the page if it is dirty, and leaves it mapped. The frame must not be held. */
bool page_clean(struct frame *frame);

/* The functions above call this. It moves one page, and sleeps until the device has finished. */
bool transfer_alone(struct block_device *device, struct frame *frame, bool write, uint32_t offset,
                    uint32_t size);

/* Usually NULL. If set, it is called instead, and may move other pages in the same request. */
extern bool (*transfer_in_run)(struct block_device *device, struct frame *frame, bool write,
                               uint32_t offset, uint32_t size);

/* The rest don't sleep. */

/* How much of a file's page is on the ramdisk. Only the last page can be short. */
static inline uint32_t transfer_file_bytes(const struct object *file, uint32_t index)
{
    return MIN(file->ramdisk_size - index * PAGE_SIZE, PAGE_SIZE);
}

static inline bool transfer_has_home(const struct frame *frame)
{
    return frame->slot || object_on_ramdisk(frame->object, frame->index);
}

/* Makes sure that a dirty page has somewhere to be written. False if swap is full. */
static inline bool transfer_find_home(struct frame *frame)
{
    return transfer_has_home(frame) || swap_assign(frame);
}

/* For code that makes its own requests to a device: call these before and after, for each frame. */
void transfer_begin(struct frame *frame, bool write);
void transfer_end(struct frame *frame, bool write, bool failed);
