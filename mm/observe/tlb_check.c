/*
 * Software can't read the TLB, but it can tell what the TLB may hold: any PTE of the active space
 * that is present and has its accessed bit set. So we copy the PTEs when a process enters the
 * kernel, and strike an entry from the copy when it is flushed. If one that is left has changed by
 * the time the process runs again, the MMU may go on using the old translation.
 */
#include "mm/observe/tlb_check.h"

#ifdef CHECKED

#include "drivers/x86.h"
#include "kernel/base/log.h"
#include "mm/pagetable.h"

#define MOST_TABLES 16 /* a process's further page tables are not checked */

static struct copy {
    vaddr_t base;
    uint32_t first, end;
    uint32_t bits[TABLE_ENTRIES];
} copies[MOST_TABLES];
static uint32_t copy_count;

/* These two use string instructions, because a loop in C would make this unoptimised kernel slow.
 */

static void copy_words(void *to, const void *from, uint32_t count)
{
    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(count) : : "memory");
}

/* How many words can be skipped, because they are equal in both. The last is never skipped. */
static uint32_t equal_words(const void *one, const void *other, uint32_t count)
{
    uint32_t left = count;

    __asm__ volatile("repe cmpsl" : "+D"(one), "+S"(other), "+c"(left) : : "memory", "cc");
    return count - left - 1;
}

void tlb_check_enter(const struct trap_frame *trap)
{
    if (!trap_from_user(trap))
        return;
    copy_count = 0;
    list_for_each (struct page_table, table, &active_space->tables, link) {
        if (copy_count == MOST_TABLES)
            break;

        struct copy *copy = &copies[copy_count++];
        copy->base = table->base;
        copy->first = table->first;
        copy->end = table->end;
        copy_words(copy->bits + copy->first, table->entry + copy->first, copy->end - copy->first);
    }
}

void cpu_note_flush(uint32_t address)
{
    if (address == FLUSH_ALL)
        copy_count = 0;
    for (struct copy *copy = copies; copy < copies + copy_count; copy++)
        if (copy->base >> TABLE_SHIFT == address >> TABLE_SHIFT)
            copy->bits[table_index(address)] = 0;
}

/* What has happened to a PTE that the TLB would not notice, or NULL. */
static const char *unnoticed_change(uint32_t before, uint32_t now)
{
    uint32_t cleared = before & ~now;

    if (!(before & PTE_PRESENT) || !(before & PTE_ACCESSED))
        return NULL;
    if (cleared & PTE_PRESENT)
        return "was made not present";
    if (page_down(before) != page_down(now))
        return "was pointed at another frame";
    if (cleared & PTE_WRITABLE)
        return "was made read-only";
    if (cleared & PTE_DIRTY)
        return "had its dirty bit cleared";
    return cleared & PTE_ACCESSED ? "had its accessed bit cleared" : NULL;
}

static void check_table(const struct copy *copy)
{
    const struct page_table *table = directory_table(active_space, copy->base);

    for (uint32_t i = copy->first; i < copy->end; i++) {
        if (table)
            i += equal_words(copy->bits + i, table->entry + i, copy->end - i);

        uint32_t now = table ? table->entry[i].bits : 0;
        const char *change = unnoticed_change(copy->bits[i], now);
        if (change)
            panic("missing TLB flush: the PTE for 0x%08x of pid %u %s (0x%08x to 0x%08x) with no "
                  "cpu_invlpg() after it; see pte_write() in mm/pagetable.c",
                  copy->base + i * PAGE_SIZE, active_space->pid, change, copy->bits[i], now);
    }
}

void tlb_check_leave(const struct trap_frame *trap)
{
    for (uint32_t i = 0; trap_from_user(trap) && i < copy_count; i++)
        check_table(&copies[i]);
}

#endif
