#include "kernel/process/sigframe.h"

#include "drivers/x86.h"
#include "kernel/base/sched.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define GENERAL_REGISTERS 8 /* EDI to EAX: a trap frame has them in the same order */

/* Linux's siginfo_t and ucontext_t, so that handlers can read them. */
struct signal_frame {
    vaddr_t return_address;
    int signal;
    vaddr_t info_address, context_address;
    struct siginfo info;
    struct {
        uint32_t flags, link;
        struct sigaltstack stack;
        uint32_t gs, fs, es, ds, general[GENERAL_REGISTERS];
        uint32_t vector, error, eip, cs, eflags, esp, ss, fpu_address, old_mask, cr2;
        uint64_t mask;
    } context;
    uint8_t code[8]; /* calls rt_sigreturn, for a program that gave no restorer */
    uint8_t fpu[sizeof(struct fpu_state)];
};

enum {
    SAVED_ESP = 3
}; /* the place in `general` that a trap frame uses for CR2 */

static void use_flat_segments(struct trap_frame *frame)
{
    frame->cs = USER_CODE;
    frame->ds = frame->es = frame->ss = USER_DATA;
}

bool sigframe_push(struct trap_frame *frame, const struct sigaction *action,
                   const struct siginfo *info, uint64_t mask, const struct sigaltstack *alternate)
{
    bool nested = sigstack_holds(alternate, frame->esp);
    bool switches = action->sa_flags & SA_ONSTACK && alternate->ss_size && !nested;
    vaddr_t top = switches ? alternate->ss_sp + alternate->ss_size : frame->esp;
    vaddr_t at = ((top - sizeof(struct signal_frame)) & ~15U) - 4; /* as after a CALL */
    struct signal_frame saved = {
        .return_address = action->sa_flags & SA_RESTORER ? action->sa_restorer
                                                         : at + offsetof(struct signal_frame, code),
        .signal = info->signal,
        .info_address = at + offsetof(struct signal_frame, info),
        .context_address = at + offsetof(struct signal_frame, context),
        .info = *info,
        .context = {.stack = *alternate,
                    .vector = frame->vector,
                    .error = frame->error,
                    .eip = frame->eip,
                    .eflags = frame->eflags,
                    .esp = frame->esp,
                    .cr2 = info->signal == SIGSEGV || info->signal == SIGBUS ? info->address : 0,
                    .mask = mask},
        .code = {0xb8, SYS_rt_sigreturn, 0, 0, 0, 0xcd, VECTOR_SYSCALL},
    };

    if ((nested || switches) && !sigstack_holds(alternate, at))
        return false;
    memcpy(saved.context.general, frame, sizeof saved.context.general);
    saved.context.general[SAVED_ESP] = frame->esp;
    context_save(&current->context);
    memcpy(saved.fpu, &current->context.fpu, sizeof saved.fpu);
    if (copy_to_user(at, &saved, sizeof saved))
        return false;
    __asm__ volatile("fninit"); /* a function expects an empty x87 stack */
    use_flat_segments(frame);
    frame->eip = action->sa_handler;
    frame->esp = at;
    frame->eax = (uint32_t)info->signal;
    frame->eflags &= ~(EFLAGS_DIRECTION | EFLAGS_TRAP);
    return true;
}

bool sigframe_pop(struct trap_frame *frame, vaddr_t address, uint64_t *mask)
{
    const uint32_t allowed = EFLAGS_PROGRAM | EFLAGS_TRAP;
    struct fpu_state *fpu = &current->context.fpu;
    struct signal_frame saved;

    if (copy_from_user(&saved, address, sizeof saved))
        return false;
    memcpy(frame, saved.context.general, sizeof saved.context.general);
    use_flat_segments(frame);
    frame->eip = saved.context.eip;
    frame->esp = saved.context.esp;
    frame->eflags = (frame->eflags & ~allowed) | (saved.context.eflags & allowed);
    *mask = saved.context.mask;

    /* Loading a reserved bit of MXCSR would fault here, in the kernel. */
    context_save(&current->context);
    uint32_t valid_bits = fpu->mxcsr_mask ? fpu->mxcsr_mask : 0xffbf;
    memcpy(fpu, saved.fpu, sizeof *fpu);
    fpu->mxcsr &= valid_bits;
    context_load(&current->context);
    return true;
}
