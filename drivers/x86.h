/* The instructions that C has no words for. */
#pragma once

#include <stdint.h>

#define EFLAGS_ALWAYS     0x002
#define EFLAGS_TRAP       0x100 /* single-step */
#define EFLAGS_INTERRUPTS 0x200
#define EFLAGS_DIRECTION  0x400
#define EFLAGS_PROGRAM    0xcd5 /* the arithmetic flags and the direction */

static inline uint8_t port_read(uint16_t port)
{
    uint8_t value;

    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void port_write(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static inline void port_write16(uint16_t port, uint16_t value)
{
    __asm__ volatile("outw %0, %1" : : "a"(value), "Nd"(port));
}

static inline uint32_t port_read32(uint16_t port)
{
    uint32_t value;

    __asm__ volatile("inl %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void port_write32(uint16_t port, uint32_t value)
{
    __asm__ volatile("outl %0, %1" : : "a"(value), "Nd"(port));
}

static inline void port_write_bytes(uint16_t port, const void *bytes, uint32_t count)
{
    __asm__ volatile("rep outsb" : "+S"(bytes), "+c"(count) : "d"(port) : "memory");
}

static inline void port_write_words(uint16_t port, const void *words, uint32_t count)
{
    __asm__ volatile("rep outsw" : "+S"(words), "+c"(count) : "d"(port) : "memory");
}

static inline void port_read_words(uint16_t port, void *words, uint32_t count)
{
    __asm__ volatile("rep insw" : "+D"(words), "+c"(count) : "d"(port) : "memory");
}

/* The address whose use caused the latest page fault. */
static inline uint32_t cpu_read_cr2(void)
{
    uint32_t value;

    __asm__ volatile("mov %%cr2, %0" : "=r"(value));
    return value;
}

/* The checked kernel keeps track of the flushes, in mm/observe/tlb_check.c. */
#define FLUSH_ALL UINT32_MAX
#ifdef CHECKED
void cpu_note_flush(uint32_t address);
#else
#define cpu_note_flush(address) ((void)0)
#endif

/* Changes the page directory, and drops every user page from the TLB. */
static inline void cpu_write_cr3(uint32_t directory)
{
    __asm__ volatile("mov %0, %%cr3" : : "r"(directory) : "memory");
    cpu_note_flush(FLUSH_ALL);
}

static inline void cpu_invlpg(uint32_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
    cpu_note_flush(address);
}

static inline uint64_t cpu_read_tsc(void)
{
    uint64_t cycles;

    __asm__ volatile("rdtsc" : "=A"(cycles));
    return cycles;
}

/*
 * The kernel runs with interrupts off, except inside these two. STI takes effect one instruction
 * late, so no interrupt can slip in before the HLT.
 */
static inline void cpu_wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

static inline void cpu_take_interrupts(void)
{
    __asm__ volatile("sti; nop; cli" : : : "memory");
}

static inline _Noreturn void cpu_halt(void)
{
    for (;;)
        __asm__ volatile("cli; hlt");
}
