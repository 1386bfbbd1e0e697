/*
 * System calls. Each returns what the kernel does: a result, or a negative errno. There is no
 * `errno` variable. A call that has no wrapper here is one `syscall(SYS_name, ...)` away.
 */
#pragma once

#include "lib/abi/linux.h"
#include "lib/abi/vmctl.h"

#include <stdbool.h>
#include <stddef.h>

#define PAGE_SIZE 4096U

enum {
    STDIN,
    STDOUT,
    STDERR
};

/* Takes up to six arguments, integers or pointers. */
#define syscall(...) syscall_padded(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define syscall_padded(number, a, b, c, d, e, f, ...)                                              \
    syscall6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

long syscall6(long number, long a, long b, long c, long d, long e, long f);

int open(const char *path, int flags);
int close(int descriptor);
int read(int descriptor, void *buffer, size_t size);
int write(int descriptor, const void *buffer, size_t size);
int stat(const char *path, struct stat64 *status);
int pipe(int descriptors[2]);
int dup2(int from, int to);
int ioctl(int descriptor, unsigned request, void *argument);

int fork(void);
int execve(const char *path, char *const *arguments, char *const *environment);
int wait4(int pid, int *status, int flags, struct rusage *usage);
int getpid(void);
int kill(int pid, int signal_number);
int setpgid(int pid, int group);
int getrusage(int who, struct rusage *usage);

/* `handler` is SIG_DFL, SIG_IGN or a function's address. It interrupts a call with EINTR. */
int signal(int signal_number, uintptr_t handler);

/* Adds to the caller's nice value. */
int nice(int increment);

/* `offset` is in bytes. Test the result with `mmap_error`, which is 0 or a negative errno. */
void *mmap(void *address, size_t size, int protection, int flags, int descriptor, size_t offset);
int mmap_error(const void *result);
int munmap(void *address, size_t size);
int mprotect(void *address, size_t size, int protection);
int mlock(const void *address, size_t size);

uint64_t clock_ns(int clock);
int sleep_ns(uint64_t duration);

int vmctl(enum vmctl_operation operation, uintptr_t a, uintptr_t b, void *buffer, size_t size);
