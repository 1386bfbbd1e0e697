/*
 * Objects: runs of pages that several address spaces can name. An object is a file, or a piece of
 * shared anonymous memory. It knows where each of its pages is, so everyone finds the same frame.
 * Nothing here sleeps. An object can grow or shrink while a task sleeps, so a pointer to one of its
 * entries must be looked up again after a sleep.
 */
#pragma once

#include "mm/frame.h"

/* With neither, the page is on the ramdisk if it has a place there, and is zeros otherwise. */
struct object_page {
    struct frame *frame;
    slot_t slot; /* of a page that is in no frame */
};

struct object {
    uint32_t users; /* regions and open files */
    uint32_t pages;
    uint32_t entries;  /* the same, but with the pages that truncation is still removing */
    uint32_t stored;   /* pages that have a frame or a slot, and no place on the ramdisk */
    uint32_t capacity; /* how many pages `leaves` has room for */
    struct object_page **leaves; /* made on demand, so that an untouched page costs nothing */
    bool audited;                /* scratch for the audit */

    /* Files only. */
    const char *name;
    uint32_t size;                 /* in bytes */
    uint32_t offset, ramdisk_size; /* the bytes whose home is on the ramdisk, and not in swap */
    void (*unused)(struct object *file); /* called when its last user has gone; may destroy it */
    struct list link;                    /* in `all_files` */
};

extern struct list all_files;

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

/* A file starts empty and without users, and lasts until its owner destroys it. */
void object_init_file(struct object *file, const char *name, void (*unused)(struct object *));
void object_destroy_file(struct object *file);

/* Gives an empty file the bytes of a boot module. False if out of memory. */
bool object_place_on_ramdisk(struct object *file, uint32_t offset, uint32_t size);

/* Both accept NULL. */
void object_hold(struct object *object);
void object_release(struct object *object);

/* Adds pages of zeros, if it has fewer than `pages`. False if out of memory. */
bool object_grow(struct object *object, uint32_t pages);

/* Frees a page's frame and slot. The frame must be neither mapped nor held. */
void object_drop(struct object *object, uint32_t index);

/* Removes the pages from `pages` up, which must have been dropped. See also mm/truncate.h. */
void object_shrink(struct object *object, uint32_t pages);

/* Makes swap the home of a file's last page on the ramdisk, which is in `frame`. */
void object_leave_ramdisk(struct frame *frame);

/* The entry for page `index`, or NULL if nothing near it has been touched. */
struct object_page *object_find(const struct object *object, uint32_t index);

/* The frame that holds page `index`, or NULL. */
struct frame *object_frame(const struct object *object, uint32_t index);

/* As object_find(), but makes the entry. NULL if out of memory. */
struct object_page *object_page(struct object *object, uint32_t index);

/* Makes `frame` the place of a page that has an entry. The page's slot moves to the frame. */
void object_attach(struct object *object, uint32_t index, struct frame *frame);
void object_detach(struct frame *frame);

/*
 * Killing a process does not free the files that it wrote, so files must never fill memory. They
 * may store most of what swap holds, or half of the frames if that is more. They also leave some
 * of the kernel's heap alone.
 */
extern uint32_t file_pages; /* the sum of `stored` over all files */
uint32_t file_pages_limit(void);
uint32_t file_pages_limit_with(uint32_t frames);
bool files_may_use_heap(void);

/* Is there room for page `index` to be given a frame? Only a hole in a file can be refused. */
bool object_has_room(const struct object *object, uint32_t index);
