#include "kernel/process/exception.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "kernel/process/crash.h"
#include "kernel/process/explain.h"
#include "kernel/process/signal.h"
#include "mm/space.h"
#include "mm/usercopy.h"

static const struct exception {
    int signal;
    const char *name;
} exceptions[32] = {
    [0] = {SIGFPE, "division by zero, or a quotient too large"},
    [1] = {SIGTRAP, "single step"},
    [2] = {0, "non-maskable interrupt"},
    [3] = {SIGTRAP, "breakpoint"},
    [4] = {SIGSEGV, "overflow"},
    [5] = {SIGSEGV, "index out of bounds"},
    [6] = {SIGILL, "illegal instruction"},
    [8] = {0, "double fault"},
    [10] = {SIGSEGV, "invalid task switch"},
    [11] = {SIGBUS, "segment not present"},
    [12] = {SIGBUS, "stack-segment fault"},
    [13] = {SIGSEGV, "general protection fault (a privileged instruction, or a bad segment)"},
    [14] = {SIGSEGV, "page fault"},
    [16] = {SIGFPE, "x87 floating-point exception"},
    [17] = {SIGBUS, "misaligned access"},
    [19] = {SIGFPE, "SSE floating-point exception"},
};

void exception_handle(struct trap_frame *frame)
{
    const struct exception *exception = &exceptions[frame->vector];

    if (!trap_from_user(frame) || !exception->signal) {
        if (frame->vector == VECTOR_DEBUG)
            return; /* a program's single step can be delivered just inside the kernel */
        panic_at(frame, exception->name ? exception->name : "unknown exception");
    }
    if (signal_force(frame, exception->signal, 0, frame->eip))
        return;
    log_line("pid %u (%s): %s: instruction at 0x%08x", current->pid, current->name, exception->name,
             frame->eip);
    crash_show_calls();
}

static const char *why_no_region(vaddr_t address)
{
    static char overflow[64];
    vaddr_t limit = current->space->stack_limit;
    uint32_t kib = (USER_END - limit) / 1024;

    if (address >= USER_END)
        return "the address belongs to the kernel";
    if (address < USER_START)
        return "no region holds the address (a null pointer?)";
    if (address >= limit || limit - address > STACK_LIMIT - MMAP_END)
        return "no region holds the address";
    format(overflow, sizeof overflow, "stack overflow, beyond the limit of %u %s",
           kib % 1024 ? kib : kib / 1024, kib % 1024 ? "KiB" : "MiB");
    return overflow;
}

static const char *reason(vaddr_t address, enum fault_outcome outcome)
{
    if (outcome == FAULT_NO_REGION)
        return why_no_region(address);
    if (outcome == FAULT_BEYOND_FILE)
        return "the page lies beyond the end of the mapped file";
    if (outcome == FAULT_NO_SPACE)
        return "the page is a hole in a mapped file, and there is no space left for files";
    if (outcome == FAULT_NO_FRAME)
        return "no 4 MiB frame is free for this page; boot with a larger hugepages=N";
    if (outcome == FAULT_IO_ERROR)
        return "the page could not be read from swap";
    return region_allows(space_region(current->space, address), false)
               ? "protection violation, the region is read-only"
               : "protection violation, the region allows no access";
}

void exception_refuse_access(struct trap_frame *frame, enum fault_outcome outcome)
{
    vaddr_t address = frame->cr2;
    int signal = outcome == FAULT_NO_REGION || outcome == FAULT_FORBIDDEN ? SIGSEGV : SIGBUS;
    int code = signal == SIGBUS             ? BUS_ADRERR
               : outcome == FAULT_NO_REGION ? SEGV_MAPERR
                                            : SEGV_ACCERR;
    bool in_syscall = !trap_from_user(frame);

    if (in_syscall)
        user_copy_abort(frame);
    if (outcome == FAULT_KILLED)
        return;
    if (in_syscall && outcome != FAULT_IO_ERROR) {
        event(EVENT_REFUSE, address, 0);
        return;
    }

    struct trap_frame *user = process_trap_frame(this_process());
    const char *access = frame->error & FAULT_WRITE ? "write to"
                         : address == user->eip     ? "instruction fetch from"
                                                    : "read from";
    event(EVENT_REFUSE, address, signal);
    explain_write(); /* a process that has been killed can't write */
    if (in_syscall)
        sched_kill(current, signal);
    else if (signal_force(frame, signal, code, address))
        return;
    log_line("pid %u (%s): %s: %s 0x%08x by the instruction at 0x%08x: %s", current->pid,
             current->name, signal == SIGSEGV ? "segmentation fault" : "bus error", access, address,
             user->eip, reason(address, outcome));
    crash_show_calls();
}
