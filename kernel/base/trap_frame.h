/* What the CPU and kernel/process/vectors.asm save when a trap enters the kernel. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum vector {
    VECTOR_DIVIDE = 0,
    VECTOR_DEBUG = 1,
    VECTOR_NMI = 2,
    VECTOR_BREAKPOINT = 3,
    VECTOR_OVERFLOW = 4,
    VECTOR_PAGE_FAULT = 14,
    VECTOR_SYSCALL = 0x80,
};

/* The interrupted registers, on the kernel stack. Changing them changes what is resumed. */
struct trap_frame {
    /* Pushed by vectors.asm. PUSHAD leaves a spare word, where a page fault keeps its address. */
    uint32_t edi, esi, ebp, cr2, ebx, edx, ecx, eax;
    uint32_t es, ds;
    uint32_t vector;
    uint32_t error; /* for a system call, its number */

    /* Pushed by the CPU; the last two only when it comes from user mode. */
    uint32_t eip, cs, eflags;
    uint32_t esp, ss;
};

static inline bool trap_from_user(const struct trap_frame *frame)
{
    return frame->cs & 3;
}
