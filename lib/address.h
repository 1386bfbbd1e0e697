/*
 * The kinds of address, and the map of every address space.
 *
 *     0xff000000  +------------------+
 *                 | direct map       |  all RAM: physical address P is at KERNEL_BASE + P
 *     0xc0000000  +------------------+  KERNEL_BASE; only the kernel may go above
 *                 | stack            |  grows down, to 8 MiB
 *     0xbf800000  +------------------+  STACK_LIMIT, with a gap below it
 *                 | mmap regions     |  placed from the top down
 *                 :                  :
 *                 | heap             |  grows up, by brk
 *                 | text, data, bss  |  where the ELF file says, usually 0x08048000
 *     0x00010000  +------------------+  USER_START; nothing below, to catch null pointers
 */
#pragma once

#include <stdint.h>

typedef uint32_t paddr_t; /* a physical address */
typedef uint32_t vaddr_t; /* an address in a process's space; the kernel never follows one itself */
typedef uint32_t slot_t;  /* a page-sized place in swap, numbered from 1 */

#define NO_SLOT 0U

#define MIB        (1U << 20)
#define PAGE_SHIFT 12
#define PAGE_SIZE  (1U << PAGE_SHIFT)

#define KERNEL_BASE     0xc0000000U
#define DIRECT_MAP_SIZE (1008 * MIB)
#define USER_START      0x00010000U
#define USER_END        KERNEL_BASE
#define STACK_SIZE      (8 * MIB)
#define STACK_LIMIT     (USER_END - STACK_SIZE)
#define MMAP_END        (STACK_LIMIT - 16 * MIB)

/* With fewer frames than this, the shell and one command could not both make progress. */
#define MIN_FRAMES 16

static inline uint32_t page_down(uint32_t address)
{
    return address & ~(PAGE_SIZE - 1);
}

static inline uint32_t page_up(uint32_t address)
{
    return page_down(address + PAGE_SIZE - 1);
}

static inline void *kernel_address(paddr_t address)
{
    return (void *)(uintptr_t)(address + KERNEL_BASE);
}

static inline paddr_t physical_address(const void *pointer)
{
    return (paddr_t)(uintptr_t)pointer - KERNEL_BASE;
}
