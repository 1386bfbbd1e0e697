/*
 * The GDT and the TSS. Segments are flat, so that paging does all the protecting. They matter only
 * for the privilege level, and for the C library's thread-local storage.
 */
#pragma once

#include "lib/abi/linux.h"

#include <stdbool.h>

#define KERNEL_CODE 0x08
#define KERNEL_DATA 0x10
#define USER_CODE   0x1b
#define USER_DATA   0x23

#define TLS_FIRST   6 /* as on Linux */
#define TLS_ENTRIES 3

/* The operand of LGDT and LIDT. */
struct table_pointer {
    uint16_t limit;
    const void *base;
} __attribute__((packed));

void segments_init(void);

/* Sets the stack that a trap from user mode lands on, and the task's TLS entries (0 if unused). */
void segments_switch(void *kernel_stack_top, const uint64_t tls[TLS_ENTRIES]);

/* Makes a descriptor for set_thread_area: 0 to clear the entry. False if we don't allow it. */
bool segments_describe_tls(const struct user_desc *wanted, uint64_t *descriptor);
