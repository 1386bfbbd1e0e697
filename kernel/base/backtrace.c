#include "kernel/base/backtrace.h"

#include "drivers/link.h"
#include "drivers/serial.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"

#define MOST_ADDRESSES 24

void backtrace_send_stack(uint32_t address, const void *bytes, uint32_t size)
{
    link_send(LINK_STACK_AT, &address, sizeof address);
    link_send_large(LINK_STACK, bytes, size);
}

void backtrace_show(const struct link_crash *crash)
{
    link_send(LINK_CRASH, crash, sizeof *crash);
    if (link_wants(LINK_PRESENT) && !link_wants(LINK_BATCH))
        serial_put(LINK_CRASH_MARK);
}

static bool is_in_direct_map(uint32_t address, uint32_t size)
{
    return address - KERNEL_BASE < DIRECT_MAP_SIZE - size;
}

/* Each function saves its caller's EBP at its own, with the return address just above. */
static void print_return_addresses(uint32_t eip, uint32_t ebp)
{
    log_plain("backtrace (addr2line -fpe build/kernel.elf ADDRESS... names these):");
    for (int depth = 0; depth < MOST_ADDRESSES && eip >= KERNEL_BASE; depth++) {
        log_plain("  0x%08x", eip);
        if (!is_in_direct_map(ebp, 2 * sizeof ebp))
            break;
        eip = ((const uint32_t *)ebp)[1];
        ebp = ((const uint32_t *)ebp)[0];
    }
}

void backtrace_kernel(uint32_t eip, uint32_t esp, uint32_t ebp)
{
    if (!link_wants(LINK_PRESENT)) {
        print_return_addresses(eip, ebp);
        return;
    }
    /* No kernel stack is larger than a heap block. The slow path works in a damaged kernel too. */
    if (is_in_direct_map(esp, HEAP_BLOCK)) {
        link_send(LINK_STACK_AT, &esp, sizeof esp);
        link_send(LINK_STACK, (const void *)esp, HEAP_BLOCK);
    }
    backtrace_show(&(struct link_crash){.eip = eip, .esp = esp, .ebp = ebp});
}
