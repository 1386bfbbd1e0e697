#include "mm/object.h"

#include "kernel/base/heap.h"
#include "lib/macros.h"
#include "mm/swap.h"

#define LEAF_PAGES (PAGE_SIZE / sizeof(struct object_page))

static size_t index_size(const struct object *object)
{
    return (object->pages + LEAF_PAGES - 1) / LEAF_PAGES * sizeof(struct object_page *);
}

static size_t leaf_size(const struct object *object)
{
    return MIN(object->pages, LEAF_PAGES) * sizeof(struct object_page);
}

struct object_page *object_find(const struct object *object, uint32_t index)
{
    struct object_page *leaf = index < object->pages ? object->leaves[index / LEAF_PAGES] : NULL;

    return leaf ? &leaf[index % LEAF_PAGES] : NULL;
}

struct frame *object_frame(const struct object *object, uint32_t index)
{
    const struct object_page *page = object_find(object, index);

    return page ? page->frame : NULL;
}

struct object_page *object_page(struct object *object, uint32_t index)
{
    struct object_page **leaf = &object->leaves[index / LEAF_PAGES];

    if (!*leaf)
        *leaf = heap_alloc_zeroed(leaf_size(object));
    return object_find(object, index);
}

struct object *object_create_anonymous(uint32_t pages)
{
    struct object *object = heap_alloc(sizeof *object);

    if (!object)
        return NULL;
    *object = (struct object){.users = 1, .pages = pages};
    object->leaves = heap_alloc_zeroed(index_size(object));
    if (object->leaves)
        return object;
    heap_free(object, sizeof *object);
    return NULL;
}

bool object_init_file(struct object *file, const char *name, uint32_t offset, uint32_t size)
{
    *file = (struct object){.pages = page_up(size) / PAGE_SIZE,
                            .name = name,
                            .size = size,
                            .offset = offset,
                            .ramdisk_size = size};
    file->leaves = heap_alloc_zeroed(index_size(file));
    if (!file->leaves)
        return false;
    for (uint32_t index = 0; index < file->pages; index += LEAF_PAGES)
        if (!object_page(file, index))
            return false;
    return true;
}

void object_attach(struct object *object, uint32_t index, struct frame *frame)
{
    struct object_page *page = object_find(object, index);
    slot_t slot = page->slot;

    *page = (struct object_page){.frame = frame};
    frame->object = object;
    frame->index = index;
    if (slot) {
        swap_attach(slot, frame);
        swap_release(slot);
    } else {
        object->stored++;
    }
}

void object_detach(struct frame *frame)
{
    *object_find(frame->object, frame->index) = (struct object_page){.slot = frame->slot};
    if (frame->slot)
        swap_hold(frame->slot);
    else
        frame->object->stored--;
    frame->object = NULL;
}

void object_hold(struct object *object)
{
    if (object)
        object->users++;
}

/* Frees what a page occupies. A file's dirty page stays until it has been written back. */
static void abandon_page(const struct object *object, const struct object_page *page)
{
    if (page->frame) {
        if (!object_is_file(object))
            page->frame->object = NULL;
        frame_settle(page->frame);
    } else if (page->slot) {
        swap_release(page->slot);
    }
}

void object_release(struct object *object)
{
    if (!object || --object->users)
        return;
    for (uint32_t first = 0; first < object->pages; first += LEAF_PAGES) {
        struct object_page *leaf = object->leaves[first / LEAF_PAGES];

        for (uint32_t i = 0; leaf && i < MIN(object->pages - first, LEAF_PAGES); i++)
            abandon_page(object, &leaf[i]);
        if (!object_is_file(object))
            heap_free(leaf, leaf_size(object));
    }
    if (!object_is_file(object)) {
        heap_free(object->leaves, index_size(object));
        heap_free(object, sizeof *object);
    }
}
