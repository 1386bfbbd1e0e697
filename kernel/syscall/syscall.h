/*
 * System calls. Each takes its arguments as Linux does, with user pointers as vaddr_t, and returns
 * a result or a negative errno. Any may sleep. More are declared in file.h and signal.h.
 */
#pragma once

#include "lib/address.h"

#include <stdbool.h>
#include <stddef.h>

/* io.c */
int sys_read(int descriptor, vaddr_t buffer, size_t size);
int sys_write(int descriptor, vaddr_t buffer, size_t size);
int sys_transfer_at(bool write, int descriptor, vaddr_t buffer, size_t size, int64_t position);
int sys_transfer_vector(bool write, int descriptor, vaddr_t vector, uint32_t count);
int sys_lseek(int descriptor, int32_t offset, int whence);
int sys_llseek(int descriptor, int64_t offset, vaddr_t result, int whence);
int sys_ioctl(int descriptor, uint32_t request, vaddr_t argument);
int sys_fsync(int descriptor);

/* path.c */
int sys_open(vaddr_t path, uint32_t flags);
int sys_access(vaddr_t path);
int sys_fstatat(int descriptor, vaddr_t path, vaddr_t result, uint32_t flags);
int sys_fstat(int descriptor, vaddr_t result);
int sys_getdents(int descriptor, vaddr_t buffer, size_t size);
int sys_getcwd(vaddr_t buffer, size_t size);

/* memory.c */
int sys_brk(vaddr_t wanted);
int sys_mmap2(vaddr_t hint, size_t size, uint32_t protection, uint32_t flags, int descriptor,
              uint32_t page_offset);
int sys_munmap(vaddr_t start, size_t size);
int sys_mprotect(vaddr_t start, size_t size, uint32_t protection);
int sys_msync(vaddr_t start, size_t size, uint32_t flags);
int sys_madvise(vaddr_t start, size_t size, uint32_t advice);
int sys_mincore(vaddr_t start, size_t size, vaddr_t vector);
int sys_mlock(vaddr_t start, size_t size, bool locked);
int sys_mlockall(uint32_t flags);
int sys_munlockall(void);

/* process.c */
int sys_clone(uint32_t flags, vaddr_t stack, vaddr_t child_tid);
int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t envp);
int sys_wait4(int pid, vaddr_t status, uint32_t options, vaddr_t usage);
int sys_getrusage(int who, vaddr_t result);
int sys_setpgid(uint32_t pid, int group);
int sys_getpgid(uint32_t pid);
int sys_getpriority(int which, uint32_t pid);
int sys_setpriority(int which, uint32_t pid, int nice);
int sys_nice(int increment);
int sys_set_thread_area(vaddr_t description);

/* time.c. `wide` picks struct timespec64. */
int sys_clock_gettime(uint32_t clock, vaddr_t result, bool wide);
int sys_clock_nanosleep(uint32_t clock, uint32_t flags, vaddr_t time, vaddr_t left, bool wide);
int sys_clock_getres(uint32_t clock, vaddr_t result, bool wide);
int sys_times(vaddr_t result);
int sys_gettimeofday(vaddr_t result);
int sys_time(vaddr_t result);
int time_from_user(vaddr_t source, uint64_t *time, bool wide);

/* futex.c */
int sys_futex(vaddr_t word, uint32_t operation, uint32_t value, vaddr_t timeout, bool wide);

/* system.c */
int sys_getrlimit(uint32_t resource, vaddr_t result);
int sys_sysinfo(vaddr_t result);
int sys_uname(vaddr_t result);
int sys_reboot(uint32_t magic1, uint32_t magic2, uint32_t command);

/* vmctl.c */
int sys_vmctl(uint32_t operation, uint32_t a, uint32_t b, vaddr_t address, size_t size);
