#include "user/lib/syscall.h"

#include "lib/quantity.h"

#define MAX_ERRNO 4095

/* With SA_SIGINFO a handler returns through rt_sigreturn, which `sa_restorer` has to call. */
#define SIGACTION_FLAGS 0x04000004

/* For a debugger's backtrace, in DWARF: the caller's stack starts at *ESP + 8. */
#define FRAME_POINTER_IS_PUSHED ".cfi_escape 0x0f, 5, 0x74, 0, 0x06, 0x23, 8;"

/*
 * The sixth argument goes in EBP, which is also the frame pointer. It is swapped in for the trap
 * alone, by way of EAX, since every other register is taken.
 */
long syscall6(long number, long a, long b, long c, long d, long e, long f)
{
    const long rest[] = {number, f};
    long result = (long)rest;

    __asm__ volatile("push %%ebp; .cfi_remember_state;" FRAME_POINTER_IS_PUSHED
                     "mov 4(%%eax), %%ebp; mov (%%eax), %%eax; int $0x80;"
                     "pop %%ebp; .cfi_restore_state"
                     : "+a"(result)
                     : "b"(a), "c"(b), "d"(c), "S"(d), "D"(e)
                     : "memory");
    return result;
}

int open(const char *path, int flags)
{
    return syscall(SYS_open, path, flags, 0666);
}

int close(int descriptor)
{
    return syscall(SYS_close, descriptor);
}

int read(int descriptor, void *buffer, size_t size)
{
    return syscall(SYS_read, descriptor, buffer, size);
}

int write(int descriptor, const void *buffer, size_t size)
{
    return syscall(SYS_write, descriptor, buffer, size);
}

int stat(const char *path, struct stat64 *status)
{
    return syscall(SYS_stat64, path, status);
}

int pipe(int descriptors[2])
{
    return syscall(SYS_pipe, descriptors);
}

int dup2(int from, int to)
{
    return syscall(SYS_dup2, from, to);
}

int ioctl(int descriptor, unsigned request, void *argument)
{
    return syscall(SYS_ioctl, descriptor, request, argument);
}

int fork(void)
{
    return syscall(SYS_fork);
}

int execve(const char *path, char *const *arguments, char *const *environment)
{
    return syscall(SYS_execve, path, arguments, environment);
}

int wait4(int pid, int *status, int flags, struct rusage *usage)
{
    return syscall(SYS_wait4, pid, status, flags, usage);
}

int getpid(void)
{
    return syscall(SYS_getpid);
}

int kill(int pid, int signal_number)
{
    return syscall(SYS_kill, pid, signal_number);
}

int setpgid(int pid, int group)
{
    return syscall(SYS_setpgid, pid, group);
}

int getrusage(int who, struct rusage *usage)
{
    return syscall(SYS_getrusage, who, usage);
}

__attribute__((naked)) static void return_from_handler(void)
{
    __asm__("mov $173, %eax; int $0x80");
}

int signal(int signal_number, uintptr_t handler)
{
    const struct sigaction action = {
        .sa_handler = handler,
        .sa_flags = SIGACTION_FLAGS,
        .sa_restorer = (uintptr_t)return_from_handler,
    };

    return syscall(SYS_rt_sigaction, signal_number, &action, NULL, sizeof action.sa_mask);
}

int nice(int increment)
{
    return syscall(SYS_nice, increment);
}

void *mmap(void *address, size_t size, int protection, int flags, int descriptor, size_t offset)
{
    return (void *)syscall(SYS_mmap2, address, size, protection, flags, descriptor,
                           offset / PAGE_SIZE);
}

int mmap_error(const void *result)
{
    return (uintptr_t)result >= (uintptr_t)-MAX_ERRNO ? (int)(intptr_t)result : 0;
}

int munmap(void *address, size_t size)
{
    return syscall(SYS_munmap, address, size);
}

int mprotect(void *address, size_t size, int protection)
{
    return syscall(SYS_mprotect, address, size, protection);
}

int mlock(const void *address, size_t size)
{
    return syscall(SYS_mlock, address, size);
}

uint64_t clock_ns(int clock)
{
    struct timespec64 now = {0};

    syscall(SYS_clock_gettime64, clock, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint32_t)now.tv_nsec;
}

int sleep_ns(uint64_t duration)
{
    const struct timespec64 time = {(int64_t)(duration / SECOND), (int64_t)(duration % SECOND)};

    return syscall(SYS_clock_nanosleep_time64, CLOCK_MONOTONIC, 0, &time);
}

int vmctl(enum vmctl_operation operation, uintptr_t a, uintptr_t b, void *buffer, size_t size)
{
    return syscall(SYS_vmctl, operation, a, b, buffer, size);
}
