#include "mm/observe/probe.h"

#include "drivers/link.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/large/large.h"
#include "mm/object.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

#define OPCODE_RET 0xc3

/* What a fault will need, judged from where its page is at the trap. */
enum probe_need {
    NEED_ZERO,
    NEED_FILE_IN,
    NEED_SWAP_IN,
    NEED_COW,
    NEED_SOFT,
    NEED_REFUSED,
    NEEDS
};

/*
 * Each byte is a probe point: one RET instruction. Many pages, or pids, share a probe point, so gdb
 * checks `probe_latest` when it stops at one.
 */
static struct probe_points {
    uint8_t fault_on_page[4096];
    uint8_t eviction_of_page[4096];
    uint8_t event_in_pid[512];
    uint8_t fault_with_need[NEEDS];
    uint8_t fault_in_pid[NEEDS][512];
    uint8_t fault_in_program[NEEDS][256]; /* by its first letter */
    uint8_t event_of_kind[EVENT_KINDS];
} __attribute__((aligned(PAGE_SIZE))) probe_points;

/* The event whose probe points are being called, or were called last. */
static volatile struct {
    enum event_kind kind;
    uint32_t values[EVENT_VALUES];
    enum probe_need need; /* of a fault */
    uint32_t spared;      /* second chances given since the event before */
} probe_latest;

/* By pid, the instruction that faulted last. A breakpoint there must ignore its restart. */
static volatile vaddr_t probe_faulted_at[512];

#define CALL_POINT(table, key) ((void (*)(void))((table) + (key) % COUNT_OF(table)))()

void probe_init(void)
{
    memset(&probe_points, OPCODE_RET, sizeof probe_points);
    event_listeners += link_wants(LINK_DEBUG);
}

static enum probe_need need_in_object(const struct region *region, vaddr_t address, bool write)
{
    uint32_t index = region_index(region, address);

    if (index >= region->object->pages)
        return NEED_REFUSED;

    const struct object_page *home = object_find(region->object, index);
    if (home && home->frame)
        return write && !(region->flags & VM_REGION_SHARED) ? NEED_COW : NEED_SOFT;
    if (object_on_ramdisk(region->object, index))
        return NEED_FILE_IN;
    return home && home->slot ? NEED_SWAP_IN : NEED_ZERO;
}

static enum probe_need need_of_large(const struct region *region, vaddr_t address, bool write)
{
    struct large_status page = large_status(current->space, address);

    if (page.frame == NO_LARGE_FRAME)
        return NEED_ZERO;
    return write && !(region->flags & VM_REGION_SHARED) ? NEED_COW : NEED_SOFT;
}

static enum probe_need need_of(vaddr_t address, bool write)
{
    const struct region *region = region_above(&current->space->regions, address);

    if (!region || !region_allows(region, write))
        return NEED_REFUSED;
    if (address < region->start) {
        bool grows = region->flags & VM_REGION_STACK && address >= current->space->stack_limit;

        return grows ? NEED_ZERO : NEED_REFUSED;
    }
    if (region_is_large(region))
        return need_of_large(region, address, write);

    const pte_t *pte = directory_find(current->space, address);
    if (pte && pte_frame(pte))
        return write && !pte_has(pte, PTE_WRITABLE) ? NEED_COW : NEED_SOFT;
    if (pte && pte_slot(pte))
        return swap_frame(pte_slot(pte)) ? NEED_SOFT : NEED_SWAP_IN;
    return region->object ? need_in_object(region, address, write) : NEED_ZERO;
}

static void call_points(enum event_kind kind, const uint32_t *values)
{
    if (kind == EVENT_FAULT) {
        enum probe_need need = probe_latest.need = need_of(values[0], values[2]);

        CALL_POINT(probe_points.fault_on_page, values[0] / PAGE_SIZE);
        CALL_POINT(probe_points.fault_with_need, need);
        CALL_POINT(probe_points.fault_in_pid[need], current->pid);
        CALL_POINT(probe_points.fault_in_program[need], (uint8_t)current->name[0]);
    } else if (kind == EVENT_EVICT) {
        for_each_mapping (link, &frame_table.frames[values[0]])
            CALL_POINT(probe_points.eviction_of_page, pte_address(mapping_pte(link)) / PAGE_SIZE);
    }
    CALL_POINT(probe_points.event_of_kind, kind);

    /* A stop moves QEMU's clock on to the next timer, which would cut a wait for a page short. */
    if (current->state == VM_RUNNING)
        CALL_POINT(probe_points.event_in_pid, current->pid);
}

void probe_event(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    static uint32_t spared;

    if (!link_wants(LINK_DEBUG))
        return;
    if (kind == EVENT_SPARE) {
        spared++;
        return;
    }
    if (kind == EVENT_FAULT)
        probe_faulted_at[current->pid % COUNT_OF(probe_faulted_at)] = values[1];
    probe_latest.kind = kind;
    for (unsigned i = 0; i < EVENT_VALUES; i++)
        probe_latest.values[i] = values[i];
    probe_latest.spared = spared;
    spared = 0;
    call_points(kind, values);
}

#ifdef __GCC_HAVE_DWARF2_CFI_ASM
/*
 * Never runs. gdb takes a frame's EIP for a return address, and looks one byte back for the line,
 * unless the frame inside it is a signal's. So the unwinder puts this one between a trap and the
 * code that it stopped, with that code's EIP in GS.
 */
static __attribute__((naked, used)) void probe_trap_marker(void)
{
    __asm__(".cfi_signal_frame; .cfi_def_cfa %esp, 0; .cfi_register %eip, %gs; .cfi_undefined %gs;"
            "nop; nop");
}
#endif
