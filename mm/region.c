#include "mm/region.h"

#include "kernel/base/heap.h"
#include "mm/object.h"
#include "mm/region_tree.h"

struct region *region_above(const struct region_list *list, vaddr_t address)
{
    struct region *found = NULL;

    for (struct region *node = list->root; node; node = node->tree.child[node->end <= address])
        if (node->end > address)
            found = node;
    return found;
}

bool regions_cover(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    for (const struct region *region = region_above(list, start);
         start < end && region && region->start <= start; region = region_next(list, region))
        start = region->end;
    return start >= end;
}

bool regions_overlap(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    const struct region *region = region_above(list, start);

    return region && region->start < end;
}

vaddr_t regions_find_gap(const struct region_list *list, uint32_t size)
{
    return tree_find_gap(list->root, USER_START, list->ceiling, size);
}

struct region *region_create(const struct region_list *list, const struct region *model)
{
    struct region *region = list->count < MAX_REGIONS ? heap_alloc(sizeof *region) : NULL;

    if (region) {
        *region = *model;
        object_hold(region->object);
    }
    return region;
}

static void add(struct region_list *list, struct region *region)
{
    struct region *next = region_above(list, region->start);

    list_insert_before(next ? &next->link : &list->in_order, &region->link);
    list->root = tree_insert(list->root, region);
    list->count++;
    list->pages += region_pages(region);
}

static void destroy(struct region *region)
{
    list_remove(&region->link);
    object_release(region->object);
    heap_free(region, sizeof *region);
}

static void remove(struct region_list *list, struct region *region)
{
    list->root = tree_remove(list->root, region);
    list->count--;
    list->pages -= region_pages(region);
    list->latest = NULL;
    destroy(region);
}

void region_set_range(struct region_list *list, struct region *region, vaddr_t start, vaddr_t end)
{
    list->pages += (end - start) / PAGE_SIZE - region_pages(region);
    region->start = start;
    region->end = end;
    tree_refresh(list->root, region);
}

static bool split_at(struct region_list *list, vaddr_t address)
{
    struct region *lower = region_above(list, address);

    if (!lower || lower->start >= address)
        return true;
    if (lower->flags & VM_REGION_LARGE && address % (4 * MIB)) /* that is in mid-page */
        return false;

    struct region *upper = region_create(list, lower);
    if (!upper)
        return false;
    upper->offset = region_index(lower, address);
    upper->start = address;
    region_set_range(list, lower, lower->start, address);
    add(list, upper);
    return true;
}

bool regions_isolate(struct region_list *list, vaddr_t start, vaddr_t end)
{
    return split_at(list, start) && split_at(list, end);
}

static bool continues(const struct region *lower, const struct region *upper)
{
    return lower->end == upper->start && lower->protection == upper->protection &&
           lower->flags == upper->flags && lower->object == upper->object &&
           lower->zero_from == upper->zero_from && lower->allotment == upper->allotment &&
           lower->placement == upper->placement &&
           (!lower->object || region_index(lower, lower->end) == upper->offset);
}

void regions_merge(struct region_list *list, vaddr_t start, vaddr_t end)
{
    struct region *lower = region_above(list, start ? start - 1 : 0), *upper;

    while (lower && (upper = region_next(list, lower)) && upper->start <= end) {
        if (continues(lower, upper)) {
            vaddr_t joint_end = upper->end;

            remove(list, upper);
            region_set_range(list, lower, lower->start, joint_end);
        } else {
            lower = upper;
        }
    }
}

void regions_insert(struct region_list *list, struct region *region)
{
    add(list, region);
    regions_merge(list, region->start, region->end);
}

void regions_remove(struct region_list *list, vaddr_t start, vaddr_t end)
{
    for (struct region *region; (region = region_above(list, start)) && region->start < end;)
        remove(list, region);
}

bool regions_copy(struct region_list *empty, const struct region_list *original)
{
    list_for_each (struct region, region, &original->in_order, link) {
        struct region *copy = region_create(empty, region);

        if (!copy)
            return false;
        add(empty, copy);
    }
    return true;
}

void regions_destroy(struct region_list *list)
{
    while (!list_empty(&list->in_order))
        destroy(container_of(list->in_order.next, struct region, link));
}
