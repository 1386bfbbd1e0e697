#include "kernel/base/log.h"

#include "drivers/console.h"
#include "drivers/link.h"
#include "drivers/x86.h"
#include "kernel/base/backtrace.h"
#include "kernel/base/sched.h"
#include "kernel/base/upcalls.h"

#define PREFIX "faultline: "

static void print(const char *prefix, const char *pattern, va_list arguments)
{
    char line[640];
    size_t length = format(line, sizeof line, "%s", prefix);

    length += vformat(line + length, sizeof line - length, pattern, arguments);
    for (size_t i = 0; i < length; i++)
        if ((uint8_t)line[i] < ' ' || line[i] == '\177')
            line[i] = '?'; /* a program's name must not be able to drive the terminal */
    line[length++] = '\n';
    if (link_wants(LINK_BATCH))
        link_send(LINK_MESSAGE, line, length);
    else
        console_print(line, length);
}

#define PRINT(prefix, pattern)                                                                     \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, pattern);                                                              \
        print(prefix, pattern, arguments);                                                         \
        va_end(arguments);                                                                         \
    } while (0)

void log_line(const char *pattern, ...)
{
    PRINT(PREFIX, pattern);
}

void log_plain(const char *pattern, ...)
{
    PRINT("", pattern);
}

void log_and_stop(int status, const char *pattern, ...)
{
    PRINT(PREFIX, pattern);
    link_power_off(status);
}

static _Noreturn void report_and_stop(const struct trap_frame *frame, uint32_t esp)
{
    log_plain("in pid %u (%s)", current->pid, current->name);
    log_plain("eax %08x  ebx %08x  ecx %08x  edx %08x", frame->eax, frame->ebx, frame->ecx,
              frame->edx);
    log_plain("esi %08x  edi %08x  ebp %08x  esp %08x", frame->esi, frame->edi, frame->ebp, esp);
    log_plain("eip %08x  eflags %08x  cr2 %08x  error %x", frame->eip, frame->eflags,
              cpu_read_cr2(), frame->error);
    backtrace_kernel(frame->eip, esp, frame->ebp);
    upcall_panic();
    link_power_off(STATUS_FAILED);
}

void panic_at(const struct trap_frame *frame, const char *why)
{
    log_line("panic: %s", why);
    report_and_stop(frame, trap_from_user(frame) ? frame->esp : (uint32_t)&frame->esp);
}

void panic(const char *pattern, ...)
{
    /* Our frame holds the caller's EBP and the return address. The call ends just before that. */
    const uint32_t *saved = __builtin_frame_address(0);
    struct trap_frame here = {.ebp = saved[0], .eip = saved[1] - 1};

    __asm__ volatile("pushf; pop %0"
                     : "=a"(here.eflags), "=b"(here.ebx), "=c"(here.ecx), "=d"(here.edx),
                       "=S"(here.esi), "=D"(here.edi));
    PRINT(PREFIX "panic: ", pattern);
    report_and_stop(&here, (uint32_t)&saved[2]);
}
