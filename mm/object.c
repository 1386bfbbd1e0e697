#include "mm/object.h"

#include "kernel/base/heap.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/swap.h"

#define LEAF_PAGES (PAGE_SIZE / sizeof(struct object_page))

#define HEAP_FOR_PROCESSES (384 * 1024) /* enough for the shell to start a short pipeline */

struct list all_files = LIST_INIT(all_files);
uint32_t file_pages;

static uint32_t leaves_for(uint32_t pages)
{
    return (pages + LEAF_PAGES - 1) / LEAF_PAGES;
}

static size_t index_size(uint32_t capacity)
{
    return leaves_for(capacity) * sizeof(struct object_page *);
}

static size_t leaf_size(uint32_t capacity)
{
    return MIN(capacity, LEAF_PAGES) * sizeof(struct object_page);
}

/* Finding pages */

struct object_page *object_find(const struct object *object, uint32_t index)
{
    struct object_page *leaf = index < object->entries ? object->leaves[index / LEAF_PAGES] : NULL;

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

    if (!*leaf && (!object_is_file(object) || files_may_use_heap()))
        *leaf = heap_alloc_zeroed(leaf_size(object->capacity));
    return object_find(object, index);
}

static void count_stored(struct object *object, uint32_t index, int change)
{
    if (object_on_ramdisk(object, index))
        return;
    object->stored += (uint32_t)change;
    if (object_is_file(object))
        file_pages += (uint32_t)change;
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
        count_stored(object, index, +1);
    }
}

void object_detach(struct frame *frame)
{
    *object_find(frame->object, frame->index) = (struct object_page){.slot = frame->slot};
    if (frame->slot)
        swap_hold(frame->slot);
    else
        count_stored(frame->object, frame->index, -1);
    frame->object = NULL;
}

/* Growing and shrinking */

/* A small object has one short leaf, which has to grow with it. */
static bool set_capacity(struct object *object, uint32_t capacity)
{
    uint32_t old = object->capacity;
    struct object_page *short_leaf = old && old < LEAF_PAGES ? object->leaves[0] : NULL;
    struct object_page **leaves = heap_alloc_zeroed(index_size(capacity));

    if (!leaves)
        return false;
    if (short_leaf) {
        leaves[0] = heap_alloc_zeroed(leaf_size(capacity));
        if (!leaves[0]) {
            heap_free(leaves, index_size(capacity));
            return false;
        }
        memcpy(leaves[0], short_leaf, leaf_size(old));
        heap_free(short_leaf, leaf_size(old));
    } else if (old) {
        memcpy(leaves, object->leaves, index_size(old));
    }
    heap_free(object->leaves, index_size(old));
    object->leaves = leaves;
    object->capacity = capacity;
    return true;
}

bool object_grow(struct object *object, uint32_t pages)
{
    if (pages > object->capacity && !set_capacity(object, MAX(pages, 2 * object->capacity)))
        return false;
    object->pages = object->entries = MAX(object->pages, pages);
    return true;
}

void object_drop(struct object *object, uint32_t index)
{
    struct object_page *page = object_find(object, index);

    if (page && page->frame)
        frame_free(page->frame);
    if (page && page->slot) {
        swap_release(page->slot);
        page->slot = NO_SLOT;
        count_stored(object, index, -1);
    }
}

void object_shrink(struct object *object, uint32_t pages)
{
    for (uint32_t n = leaves_for(pages); n < leaves_for(object->entries); n++) {
        heap_free(object->leaves[n], leaf_size(object->capacity));
        object->leaves[n] = NULL;
    }
    object->entries = pages;
    object->pages = MIN(object->pages, pages);
}

void object_leave_ramdisk(struct frame *frame)
{
    frame->object->ramdisk_size = frame->index * PAGE_SIZE;
    count_stored(frame->object, frame->index, +1);
    frame_set_dirty(frame);
}

/* Room for files */

uint32_t file_pages_limit_with(uint32_t frames)
{
    return MAX(swap_area.count - swap_area.count / 16, (frames - MIN_FRAMES) / 2);
}

uint32_t file_pages_limit(void)
{
    return file_pages_limit_with(frame_table.count);
}

bool files_may_use_heap(void)
{
    return heap_bytes_free() > HEAP_FOR_PROCESSES;
}

bool object_has_room(const struct object *object, uint32_t index)
{
    if (!object_is_file(object) || object_on_ramdisk(object, index))
        return true;

    const struct object_page *page = object_find(object, index);
    return (page && (page->frame || page->slot)) || file_pages < file_pages_limit();
}

/* Making and destroying */

struct object *object_create_anonymous(uint32_t pages)
{
    struct object *object = heap_alloc(sizeof *object);

    if (!object)
        return NULL;
    *object = (struct object){.users = 1};
    if (object_grow(object, pages))
        return object;
    heap_free(object, sizeof *object);
    return NULL;
}

void object_init_file(struct object *file, const char *name, void (*unused)(struct object *))
{
    *file = (struct object){.name = name, .unused = unused};
    list_append(&all_files, &file->link);
}

bool object_place_on_ramdisk(struct object *file, uint32_t offset, uint32_t size)
{
    if (!object_grow(file, page_up(size) / PAGE_SIZE))
        return false;
    file->offset = offset;
    file->size = file->ramdisk_size = size;
    for (uint32_t index = 0; index < file->pages; index += LEAF_PAGES)
        if (!object_page(file, index))
            return false;
    return true;
}

/* Calls `visit` for each page that has a frame or a slot. */
static ALWAYS_INLINE void visit_pages(const struct object *object,
                                      void (*visit)(const struct object_page *))
{
    for (uint32_t first = 0; first < object->pages; first += LEAF_PAGES) {
        const struct object_page *leaf = object->leaves[first / LEAF_PAGES];

        for (uint32_t i = 0; leaf && i < MIN(object->pages - first, LEAF_PAGES); i++)
            if (leaf[i].frame || leaf[i].slot)
                visit(&leaf[i]);
    }
}

/* A frame that is in transit is freed when its transfer ends. */
static void abandon_page(const struct object_page *page)
{
    if (page->frame) {
        page->frame->object = NULL;
        frame_settle(page->frame);
    } else {
        swap_release(page->slot);
    }
}

/* A file that nobody uses keeps only its dirty pages in frames. */
static void settle_page(const struct object_page *page)
{
    if (page->frame)
        frame_settle(page->frame);
}

static void free_pages(struct object *object)
{
    visit_pages(object, abandon_page);
    object_shrink(object, 0);
    heap_free(object->leaves, index_size(object->capacity));
}

void object_destroy_file(struct object *file)
{
    file_pages -= file->stored;
    list_remove(&file->link);
    free_pages(file);
}

void object_hold(struct object *object)
{
    if (object)
        object->users++;
}

void object_release(struct object *object)
{
    if (!object || --object->users)
        return;
    if (object_is_file(object)) {
        visit_pages(object, settle_page);
        object->unused(object);
    } else {
        free_pages(object);
        heap_free(object, sizeof *object);
    }
}
