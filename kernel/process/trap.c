#include "kernel/process/trap.h"

#include "drivers/irq.h"
#include "drivers/x86.h"
#include "kernel/base/segments.h"
#include "kernel/process/crash.h"
#include "kernel/process/exception.h"
#include "kernel/process/explain.h"
#include "kernel/process/signal.h"
#include "kernel/process/upcalls.h"
#include "mm/buffering/buffering.h"
#include "mm/large/large.h"
#include "mm/load/daemon.h"
#include "mm/numa/numa.h"
#include "mm/observe/tlb_check.h"
#include "mm/own_policy/own_policy.h"
#include "mm/prepage/prepage.h"
#include "mm/progress.h"
#include "mm/usercopy.h"
#include "mm/watch/record.h"

#define GATE_KERNEL 0x8e00 /* an interrupt gate, which turns interrupts off */
#define GATE_USER   0xee00 /* the same, but a program's INT may use it */

/* vectors.asm */
extern const uint32_t trap_vectors[IRQ_FIRST_VECTOR + IRQ_COUNT];
extern const char syscall_vector[];

static struct gate {
    uint16_t offset_low, selector, type, offset_high;
} idt[256];

static void set_gate(unsigned vector, uint32_t stub, uint16_t type)
{
    idt[vector] = (struct gate){stub & 0xffff, KERNEL_CODE, type, stub >> 16};
}

void trap_init(void)
{
    const struct table_pointer pointer = {sizeof idt - 1, idt};

    for (unsigned vector = 0; vector < IRQ_FIRST_VECTOR + IRQ_COUNT; vector++) {
        bool open = vector == VECTOR_BREAKPOINT || vector == VECTOR_OVERFLOW;

        set_gate(vector, trap_vectors[vector], open ? GATE_USER : GATE_KERNEL);
    }
    set_gate(VECTOR_SYSCALL, (uint32_t)syscall_vector, GATE_USER);
    __asm__ volatile("lidt %0" : : "m"(pointer) : "memory");
}

/* A fault on a page that nobody has hidden to watch it. */
static enum fault_outcome placed_page_fault(struct trap_frame *frame)
{
    vaddr_t address = cpu_read_cr2();

    if (large_holds(current->space, address))
        return large_fault(frame, numa_node_for(address));
    return numa_is_on() ? numa_page_fault(frame) : page_fault(frame);
}

/* Each wing takes the faults that are its own, and passes the others on to the core. */
static __attribute__((noinline)) enum fault_outcome wing_page_fault(struct trap_frame *frame)
{
    vaddr_t address = cpu_read_cr2();

    if (this_process()->prepages)
        prepage_note_fault(address);
    if (!this_process()->hides_pages)
        return placed_page_fault(frame);

    bool was_hidden = own_policy_before_trap(frame, address);
    enum fault_outcome outcome = hidden_page_fault(frame, placed_page_fault);
    if (outcome == FAULT_HANDLED)
        own_policy_after_trap(address, was_hidden);
    return outcome;
}

static void handle_page_fault(struct trap_frame *frame)
{
    if (!trap_from_user(frame) && !user_copy_trapped(frame))
        exception_handle(frame);

    enum fault_outcome outcome =
        this_process()->faults_go_to_wings ? wing_page_fault(frame) : page_fault(frame);
    if (outcome != FAULT_HANDLED)
        exception_refuse_access(frame, outcome);
    buffering_note_claim(frame->cr2);
    explain_note_fault_end();
}

void trap(struct trap_frame *frame)
{
    tlb_check_enter(frame);
    if (frame->vector == VECTOR_SYSCALL) {
        if (frame->eflags & EFLAGS_TRAP) /* INT doesn't single-step */
            record_step();
        frame->eax = (uint32_t)syscall(frame);
        if (frame->eax == (uint32_t)-ENOSYS)
            crash_note_unsupported(frame->error);
    } else if (frame->vector == VECTOR_PAGE_FAULT) {
        handle_page_fault(frame);
    } else if (frame->vector >= IRQ_FIRST_VECTOR) {
        irq_dispatch(frame->vector - IRQ_FIRST_VECTOR);
        if (trap_from_user(frame))
            progress_made();
    } else if (frame->vector != VECTOR_DEBUG || !record_step()) {
        exception_handle(frame);
    }
    if (trap_from_user(frame) && current->attention)
        trap_leave(frame);
    tlb_check_leave(frame);
}

/* The kernel is not preemptible, so this is where a process loses the CPU or meets its signals. */
void trap_leave(struct trap_frame *frame)
{
    while (current->attention) {
        current->attention = false;
        sched_yield_if_due();
        suspend_point();
        signal_deliver(frame);
    }
    record_resume(frame);
}
