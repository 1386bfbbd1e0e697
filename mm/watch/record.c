#include "mm/watch/record.h"

#include "drivers/link.h"
#include "drivers/x86.h"
#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/large/large.h"
#include "mm/pagetable.h"
#include "mm/watch/watch.h"

/* The encoding of LINK_REFERENCES. */
#define RECENT_BLOCKS 64
#define IS_WRITE      0x40
#define IS_NEW        0x80

static uint32_t recorded_pid;
static bool by_plugin; /* otherwise we single-step */
static struct link_buffer buffer;
static uint32_t recent[RECENT_BLOCKS];

/* The pages of this instruction or system call, in the order and at the address of first touch. */
static struct touch {
    vaddr_t address;
    bool write;
} touches[LINK_STEP_PAGES];
static uint32_t touch_count;

static bool recording(void)
{
    return current->pid == recorded_pid;
}

static bool stepping(void)
{
    return recording() && !by_plugin;
}

/* The plugin sees the address of this load. The byte itself means nothing. */
static void tell_plugin(enum link_signal signal)
{
    (void)*(volatile const uint8_t *)kernel_address((paddr_t)signal);
}

void record_init(void)
{
    if (!link_wants(LINK_RECORD))
        return;
    recorded_pid = current->pid;
    by_plugin = link_wants(LINK_PLUGIN);
    buffer.channel = LINK_REFERENCES;
    record_note_switch();
}

void record_note_switch(void)
{
    if (by_plugin)
        tell_plugin(recording() ? LINK_RECORDED_RUNS : LINK_OTHER_RUNS);
}

bool record_note_exec(void)
{
    current->attention |= stepping();
    return recording();
}

void record_note_fork(void)
{
    static bool told;

    if (recording() && !told)
        log_line("%s has forked; only its own references are recorded, not its children's",
                 current->name);
    told |= recording();
}

static void send_reference(vaddr_t address, bool write)
{
    uint32_t block = address / LINK_BLOCK_SIZE, entry = block % RECENT_BLOCKS;
    uint32_t tag = block / RECENT_BLOCKS;
    bool known = recent[entry] == tag;
    uint32_t bytes = entry | (write ? IS_WRITE : 0) | (known ? 0 : IS_NEW) | tag << 8;

    recent[entry] = tag;
    link_append(&buffer, &bytes, known ? 1 : 4);
}

bool record_step(void)
{
    /* The plugin finds each instruction's end by itself, except the last before exec or exit. */
    if (by_plugin && recording())
        tell_plugin(LINK_RECORDED_SPACE_ENDS);
    if (!stepping())
        return false;
    for (const struct touch *touch = touches; touch < touches + touch_count; touch++) {
        pte_t *pte = directory_find(current->space, touch->address);
        bool resident = pte && pte_frame(pte);
        bool dirty =
            resident ? pte_has(pte, PTE_DIRTY) : large_hide(current->space, touch->address);

        /* An instruction that reads a page and then writes it traps once, but leaves D set. */
        send_reference(touch->address, touch->write || dirty);
        if (resident)
            pte_change(pte, PTE_PRESENT | PTE_DIRTY, 0);
    }
    touch_count = 0;
    current->attention = true; /* the program may have cleared its own trap flag */
    return true;
}

void record_resume(struct trap_frame *frame)
{
    if (!stepping())
        return;
    if (frame->vector == VECTOR_SYSCALL || !(frame->eflags & EFLAGS_TRAP))
        record_step(); /* what the kernel touched on its behalf */
    current->attention = false;
    frame->eflags |= EFLAGS_TRAP;
}

void record_flush(void)
{
    link_flush(&buffer);
}

static void record_touch(vaddr_t address, bool write)
{
    for (struct touch *touch = touches; touch < touches + touch_count; touch++)
        if (page_down(touch->address) == page_down(address)) {
            touch->write |= write;
            return;
        }
    if (touch_count == COUNT_OF(touches)) /* only a system call touches so many */
        record_step();
    touches[touch_count++] = (struct touch){address, write};
}

/* Shows a page that we hid, if the access would have succeeded otherwise. */
static bool reveal(vaddr_t address, bool write)
{
    const struct region *region = region_find(&current->space->regions, address);
    pte_t *pte = directory_find(current->space, address);

    if (region_is_large(region))
        return large_reveal(current->space, address, write);
    if (!region || !region_allows(region, write) || !pte || !pte_frame(pte) ||
        pte_has(pte, PTE_PRESENT) || (write && !pte_has(pte, PTE_WRITABLE)))
        return false;
    pte_change(pte, 0, PTE_PRESENT);
    return true;
}

enum fault_outcome hidden_page_fault(struct trap_frame *trap,
                                     enum fault_outcome (*real_fault)(struct trap_frame *trap))
{
    if (by_plugin && recording())
        tell_plugin(LINK_RECORDED_FAULTS);

    vaddr_t address = cpu_read_cr2();
    bool write = trap->error & FAULT_WRITE, hit = reveal(address, write);
    enum fault_outcome outcome = hit ? FAULT_HANDLED : real_fault(trap);

    if (outcome != FAULT_HANDLED)
        return outcome;
    watch_note_trap(address, hit);
    if (stepping())
        record_touch(address, write);
    return outcome;
}
