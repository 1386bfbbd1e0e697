#include "kernel/process/crash.h"

#include "kernel/base/backtrace.h"
#include "kernel/base/log.h"
#include "kernel/process/process.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "lib/syscall_name.h"
#include "mm/pagetable.h"

#define STACK_PAGES 16

/* Only pages that are in frames are sent, because a page fault here would change the counts. */
static void send_stack(vaddr_t esp)
{
    vaddr_t next = page_down(esp), end = esp < USER_END - STACK_SIZE ? next + STACK_SIZE : USER_END;

    for (uint32_t sent = 0; sent < STACK_PAGES && next < end;) {
        const pte_t *pte = pagetable_next(current->space, &next, end);

        if (!pte)
            break;
        if (pte_frame(pte)) {
            backtrace_send_stack(pte_address(pte), frame_contents(pte_frame(pte)), PAGE_SIZE);
            sent++;
        }
    }
}

void crash_show_calls(void)
{
    const struct trap_frame *user = process_trap_frame(this_process());
    struct link_crash crash = {current->pid, user->eip, user->esp, user->ebp, {0}};

    memcpy(crash.name, current->name, sizeof crash.name);
    send_stack(user->esp);
    backtrace_show(&crash);
}

/* glibc tries these calls and does without them, so they are never the cause of a failure. */
static const unsigned optional_calls[] = {311 /* set_robust_list */, 386 /* rseq */,
                                          435 /* clone3 */};

/* The program's author knows these calls by other names. */
static const struct {
    const char *call, *use;
} uses[] = {{"clone", "threads"},
            {"ipc", "shmget, semget and msgget"},
            {"socketcall", "sockets"},
            {"link", "hard links and sem_open"}};

void crash_note_unsupported(unsigned number)
{
    if (number == SYS_sigreturn || number == SYS_rt_sigreturn)
        return; /* they only restore an earlier call's result */
    for (size_t i = 0; i < COUNT_OF(optional_calls); i++)
        if (number == optional_calls[i])
            return;
    this_process()->unsupported_call = number;
}

static void name_unsupported_call(unsigned number)
{
    char name[SYSCALL_NAME_SIZE], use[40] = "";

    syscall_name(number, name, sizeof name);
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (strcmp(name, uses[i].call) == 0)
            format(use, sizeof use, " (for %s)", uses[i].use);
    log_line("pid %u (%s) failed after it tried the system call %s%s, which Faultline does not "
             "support",
             current->pid, current->name, name, use);
}

/* A function of its own, so that gdb can stop on it. */
static __attribute__((noinline)) void crash_report_abort(void)
{
    log_line("pid %u (%s): aborted", current->pid, current->name);
    crash_show_calls();
}

void crash_note_exit(int status, int signal)
{
    bool stopped_by_user =
        signal == SIGINT || signal == SIGKILL || signal == SIGTERM || signal == SIGPIPE;

    if (signal == SIGABRT)
        crash_report_abort();
    if (this_process()->unsupported_call && (signal ? !stopped_by_user : status != 0))
        name_unsupported_call(this_process()->unsupported_call);
}
