/*
 * Objects: runs of pages that several address spaces can name. An object is a file, or a piece of
 * shared anonymous memory. It knows where each of its pages is, so everyone finds the same frame.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/frame.h"

/* With neither, the page is in its file, or is zeros if there is no file. */
struct object_page {
    struct frame *frame;
    slot_t slot; /* of anonymous memory that is in no frame */
};

struct object {
    uint32_t users; /* regions and open files */
    uint32_t pages;
    uint32_t stored;             /* pages that have a frame or a slot */
    struct object_page **leaves; /* made on demand, so that an untouched page costs nothing */
    bool audited;                /* scratch for the audit */

    /* Files only. */
    const char *name;
    uint32_t size;                 /* in bytes */
    uint32_t offset, ramdisk_size; /* the bytes whose home is on the ramdisk, and not in swap */
};

static inline bool object_is_file(const struct object *object)
{
    return object && object->name;
}

/* Is this page's home on the ramdisk? Any other page goes to swap, and starts as zeros. */
static inline bool object_on_ramdisk(const struct object *object, uint32_t index)
{
    return object && index < page_up(object->ramdisk_size) / PAGE_SIZE;
}

/* Anonymous memory starts with one user and goes with its last. NULL if out of memory. */
struct object *object_create_anonymous(uint32_t pages);

/* A file lasts for ever, and object_page() never fails for it. */
bool object_init_file(struct object *file, const char *name, uint32_t offset, uint32_t size);

/* Both accept NULL. */
void object_hold(struct object *object);
void object_release(struct object *object);

/* The entry for page `index`, or NULL if nothing near it has been touched. */
struct object_page *object_find(const struct object *object, uint32_t index);

/* The frame that holds page `index`, or NULL. */
struct frame *object_frame(const struct object *object, uint32_t index);

/* As object_find(), but makes the entry. NULL if out of memory. */
struct object_page *object_page(struct object *object, uint32_t index);

/* Makes `frame` the place of a page that has an entry. The page's slot moves to the frame. */
void object_attach(struct object *object, uint32_t index, struct frame *frame);
void object_detach(struct frame *frame);
