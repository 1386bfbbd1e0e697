/* How a program starts, calls the kernel and ends. */
#include "user/libc/include/stdio.h"
#include "user/libc/include/stdlib.h"
#include "user/libc/include/unistd.h"
#include "user/libc/src/kernel.h"

int main(int argc, char **argv, char **environment);

/* The kernel leaves argc on the stack, then argv and the environment, each ended by NULL. */
__attribute__((used)) static void start(long *stack)
{
    char **argv = (char **)&stack[1];

    exit(main(stack[0], argv, argv + stack[0] + 1));
}

/* A zero frame pointer ends a backtrace. The ABI wants ESP to be a multiple of 16 at a call. */
__attribute__((naked)) void _start(void)
{
    __asm__("xor %ebp, %ebp; mov %esp, %eax; and $-16, %esp; sub $12, %esp; push %eax; call start");
}

/* The result replaces the EAX that PUSHAD saved. The .cfi lines are for backtraces. */
__attribute__((naked)) long syscall6(long number, long a, long b, long c, long d, long e, long f)
{
    __asm__("pushal; .cfi_adjust_cfa_offset 32; .cfi_offset %ebp, -28;"
            "mov 36(%esp), %eax; mov 40(%esp), %ebx; mov 44(%esp), %ecx; mov 48(%esp), %edx;"
            "mov 52(%esp), %esi; mov 56(%esp), %edi; mov 60(%esp), %ebp;"
            "int $0x80; mov %eax, 28(%esp);"
            "popal; .cfi_adjust_cfa_offset -32; .cfi_restore %ebp; ret");
}

void exit(int status)
{
    fflush(NULL);
    _exit(status);
}

void abort(void)
{
    syscall6(SYS_kill, getpid(), SIGABRT, 0, 0, 0, 0);
    _exit(128 + SIGABRT);
}
