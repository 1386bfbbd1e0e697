#include "kernel/base/segments.h"

#define TSS_SELECTOR 0x28

/* A descriptor's access byte and, above it, its flags. */
#define KERNEL_CODE_TYPE 0x009b
#define KERNEL_DATA_TYPE 0x0093
#define USER_CODE_TYPE   0x00fb
#define USER_DATA_TYPE   0x00f3
#define TSS_TYPE         0x0089
#define BITS_32          0x4000
#define LIMIT_IN_PAGES   0x8000

static struct {
    uint32_t previous, esp0, ss0, unused[22];
    uint16_t debug, io_map; /* a map beyond the end denies programs every port */
} tss = {.ss0 = KERNEL_DATA, .io_map = sizeof tss};

static uint64_t gdt[TLS_FIRST + TLS_ENTRIES];

static uint64_t describe(uint32_t base, uint32_t limit, uint32_t type)
{
    uint32_t high = (base & 0xff000000) | (limit & 0xf0000) | type << 8 | (base >> 16 & 0xff);

    return (uint64_t)high << 32 | base << 16 | (limit & 0xffff);
}

static uint64_t flat(uint32_t type)
{
    return describe(0, 0xfffff, type | BITS_32 | LIMIT_IN_PAGES);
}

void segments_init(void)
{
    const struct table_pointer pointer = {sizeof gdt - 1, gdt};

    gdt[KERNEL_CODE / 8] = flat(KERNEL_CODE_TYPE);
    gdt[KERNEL_DATA / 8] = flat(KERNEL_DATA_TYPE);
    gdt[USER_CODE / 8] = flat(USER_CODE_TYPE);
    gdt[USER_DATA / 8] = flat(USER_DATA_TYPE);
    gdt[TSS_SELECTOR / 8] = describe((uint32_t)&tss, sizeof tss - 1, TSS_TYPE);
    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1: mov %2, %%ss; mov %2, %%ds; mov %2, %%es; ltr %w3"
                     :
                     : "m"(pointer), "i"(KERNEL_CODE), "r"(KERNEL_DATA), "r"(TSS_SELECTOR)
                     : "memory");
}

/*
 * Every TLS entry is always a present, writable data segment; an unused one is a byte long. So
 * whatever selector a program has loaded, restoring it can't fault inside the kernel.
 */
void segments_switch(void *kernel_stack_top, const uint64_t tls[TLS_ENTRIES])
{
    tss.esp0 = (uint32_t)kernel_stack_top;
    for (int i = 0; i < TLS_ENTRIES; i++)
        gdt[TLS_FIRST + i] = tls[i] ? tls[i] : describe(0, 0, USER_DATA_TYPE | BITS_32);
}

bool segments_describe_tls(const struct user_desc *wanted, uint64_t *descriptor)
{
    bool empty = !wanted->base_addr && !wanted->limit && !wanted->seg_32bit && !wanted->contents &&
                 wanted->read_exec_only == wanted->seg_not_present;
    uint32_t type = USER_DATA_TYPE | BITS_32 | (wanted->limit_in_pages ? LIMIT_IN_PAGES : 0);

    *descriptor = empty ? 0 : describe(wanted->base_addr, wanted->limit, type);
    return empty || (wanted->seg_32bit && !wanted->contents && !wanted->read_exec_only &&
                     !wanted->seg_not_present);
}
