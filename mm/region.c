#include "mm/region.h"

#include "kernel/base/heap.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/object.h"

#define FIRST_CAPACITY 16

uint32_t region_position(const struct region_list *list, vaddr_t address)
{
    uint32_t low = 0, high = list->count;

    while (low < high) {
        uint32_t middle = (low + high) / 2;

        if (list->array[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct region *region_above(const struct region_list *list, vaddr_t address)
{
    uint32_t position = region_position(list, address);

    return position < list->count ? &list->array[position] : NULL;
}

bool regions_cover(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    for (uint32_t i = region_position(list, start); start < end && region_holds(list, i, start);
         i++)
        start = list->array[i].end;
    return start >= end;
}

bool regions_overlap(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    const struct region *region = region_above(list, start);

    return region && region->start < end;
}

vaddr_t regions_find_gap(const struct region_list *list, uint32_t size)
{
    vaddr_t top = MMAP_END;

    for (uint32_t i = list->count; i-- > 0;) {
        const struct region *region = &list->array[i];

        if (region->end <= top && top - region->end >= size)
            break;
        top = MIN(top, region->start);
    }
    return top - USER_START >= size ? top - size : 0;
}

static bool set_capacity(struct region_list *list, uint32_t capacity)
{
    struct region *array = heap_alloc(capacity * sizeof *array);

    if (!array)
        return false;
    memcpy(array, list->array, list->count * sizeof *array);
    heap_free(list->array, list->capacity * sizeof *array);
    list->array = array;
    list->capacity = capacity;
    return true;
}

bool regions_reserve(struct region_list *list)
{
    if (list->count == MAX_REGIONS)
        return false;
    return list->count < list->capacity || set_capacity(list, MAX(2 * list->count, FIRST_CAPACITY));
}

static void insert_at(struct region_list *list, uint32_t position, struct region region)
{
    for (uint32_t i = list->count++; i > position; i--)
        list->array[i] = list->array[i - 1];
    list->array[position] = region;
    object_hold(region.object);
}

static void remove_between(struct region_list *list, uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; i++)
        object_release(list->array[i].object);
    memmove(list->array + first, list->array + end, (list->count - end) * sizeof *list->array);
    list->count -= end - first;
}

static bool split_at(struct region_list *list, vaddr_t address)
{
    uint32_t position = region_position(list, address);

    if (!region_holds(list, position, address) || list->array[position].start == address)
        return true;
    if (!regions_reserve(list))
        return false;

    struct region upper = list->array[position];
    upper.offset = region_index(&upper, address);
    upper.start = list->array[position].end = address;
    insert_at(list, position + 1, upper);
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
           lower->zero_from == upper->zero_from &&
           (!lower->object || region_index(lower, lower->end) == upper->offset);
}

void regions_merge(struct region_list *list, vaddr_t start, vaddr_t end)
{
    for (uint32_t i = MAX(region_position(list, start), 1);
         i < list->count && list->array[i].start <= end;) {
        if (continues(&list->array[i - 1], &list->array[i])) {
            list->array[i - 1].end = list->array[i].end;
            remove_between(list, i, i + 1);
        } else {
            i++;
        }
    }
}

void regions_insert(struct region_list *list, const struct region *region)
{
    insert_at(list, region_position(list, region->start), *region);
    regions_merge(list, region->start, region->end);
}

void regions_remove(struct region_list *list, vaddr_t start, vaddr_t end)
{
    remove_between(list, region_position(list, start), region_position(list, end));
}

bool regions_copy(struct region_list *empty, const struct region_list *original)
{
    if (!set_capacity(empty, original->capacity))
        return false;
    for (uint32_t i = 0; i < original->count; i++)
        insert_at(empty, i, original->array[i]);
    return true;
}

void regions_destroy(struct region_list *list)
{
    remove_between(list, 0, list->count);
    heap_free(list->array, list->capacity * sizeof *list->array);
}
