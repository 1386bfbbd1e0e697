#include "mm/remap.h"

#include "mm/lock.h"
#include "mm/pagetable.h"

struct region remap_model(const struct region *region, vaddr_t from, vaddr_t to, uint32_t size)
{
    struct region model = *region;

    model.start = to;
    model.end = to + size;
    model.offset = region_index(region, from);
    model.zero_from = region->zero_from - from < size ? region->zero_from - from + to : 0;
    return model;
}

/* We get all the memory first, so that moving the entries can't fail half-way. */
static bool make_tables(struct space *space, vaddr_t from, uint32_t size, vaddr_t to)
{
    vaddr_t address = from;

    for (const pte_t *pte; (pte = pagetable_next(space, &address, from + size));)
        if (!directory_entry(space, pte_address(pte) - from + to))
            return false;
    return true;
}

static void move_entries(struct space *space, vaddr_t from, uint32_t size, vaddr_t to)
{
    vaddr_t address = from;

    for (pte_t *pte; (pte = pagetable_next(space, &address, from + size));)
        pte_move(pte, directory_find(space, pte_address(pte) - from + to));
}

bool remap_move(struct space *space, vaddr_t from, uint32_t size, const struct region *model,
                bool keep_old)
{
    struct region *region = NULL;

    if (regions_isolate(&space->regions, from, from + size) &&
        make_tables(space, from, size, model->start))
        region = region_create(&space->regions, model);
    if (!region) {
        pagetable_clear(space, model->start, model->end);
        return false;
    }
    move_entries(space, from, size, region->start);
    if (!keep_old)
        space_unmap(space, from, from + size); /* it is isolated, so this can't fail */
    if (region->flags & VM_REGION_LOCKED)
        locked_pages += region_pages(region);
    regions_insert(&space->regions, region);
    return true;
}
