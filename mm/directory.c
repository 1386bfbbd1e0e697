#include "mm/directory.h"

#include "drivers/x86.h"
#include "lib/macros.h"
#include "lib/page.h"
#include "lib/string.h"

#define PDE_USER 7 /* present, writable, user: the PTEs decide what is allowed */

extern uint32_t kernel_directory[TABLE_ENTRIES]; /* boot/entry.asm */

struct space *active_space;

bool directory_create(struct space *space)
{
    list_init(&space->tables);
    space->directory = heap_alloc(PAGE_SIZE);
    if (space->directory)
        page_copy(space->directory, kernel_directory); /* its user part is empty */
    return space->directory;
}

void directory_destroy(struct space *space)
{
    heap_free(space->directory, PAGE_SIZE);
}

void directory_activate(struct space *space)
{
    active_space = space;
    cpu_write_cr3(physical_address(space ? space->directory : kernel_directory));
}

struct page_table *directory_next(const struct space *space, vaddr_t *address, vaddr_t end)
{
    if (*address >= end)
        return NULL;

    const uint32_t *last = &space->directory[(end - 1) >> TABLE_SHIFT];
    for (const uint32_t *pde = &space->directory[*address >> TABLE_SHIFT]; pde <= last; pde++)
        if (pde_has_table(*pde)) {
            *address = MAX(*address, (uint32_t)(pde - space->directory) << TABLE_SHIFT);
            return directory_table(space, *address);
        }
    return NULL;
}

pte_t *directory_find(const struct space *space, vaddr_t address)
{
    struct page_table *table = address < USER_END ? directory_table(space, address) : NULL;

    return table ? &table->entry[table_index(address)] : NULL;
}

struct page_table *directory_create_table(struct space *space, vaddr_t address)
{
    struct page_table *table = heap_alloc(HEAP_BLOCK);

    if (!table)
        return NULL;
    page_zero(table->entry);
    memset(table->age, 0, sizeof table->age);
    table->space = space;
    table->base = address >> TABLE_SHIFT << TABLE_SHIFT;
    table->first = table->end = table_index(address);
    list_append(&space->tables, &table->link);
    space->table_count++;
    space->directory[address >> TABLE_SHIFT] = physical_address(table) | PDE_USER;
    return table;
}

void directory_free_table(struct page_table *table)
{
    struct space *space = table->space;

    space->directory[table->base >> TABLE_SHIFT] = 0;
    if (space == active_space)
        cpu_invlpg(table->base); /* the CPU caches directory entries too */
    space->table_count--;
    list_remove(&table->link);
    heap_free(table, HEAP_BLOCK);
}
