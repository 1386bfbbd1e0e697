/*
 * System calls. Each takes its arguments as Linux does, with user pointers as vaddr_t, and returns
 * a result or a negative errno. Any may sleep. More are declared in file.h and signal.h.
 */
#pragma once

#include "lib/abi/linux.h"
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
int sys_getrandom(vaddr_t buffer, size_t size, uint32_t flags);

/* poll.c */
int sys_poll(vaddr_t list, uint32_t count, int milliseconds);
int sys_ppoll(vaddr_t list, uint32_t count, vaddr_t timeout, vaddr_t mask, size_t mask_size,
              bool wide);
int sys_pselect(int count, const vaddr_t sets[3], vaddr_t timeout, vaddr_t mask_and_size,
                bool wide);

/* path.c. A relative path starts at `folder`, which is a descriptor or AT_FDCWD. */
int sys_openat(int folder, vaddr_t path, uint32_t flags, uint32_t permissions);
int sys_memfd_create(vaddr_t name, uint32_t flags);

/* folder.c */
int sys_mkdirat(int folder, vaddr_t path, uint32_t permissions);
int sys_symlinkat(vaddr_t target, int folder, vaddr_t path);
int sys_readlinkat(int folder, vaddr_t path, vaddr_t buffer, int size);
int sys_unlinkat(int folder, vaddr_t path, uint32_t flags);
int sys_renameat(int from_folder, vaddr_t from_path, int to_folder, vaddr_t to_path,
                 uint32_t flags);
int sys_getdents(int descriptor, vaddr_t buffer, size_t size);
int sys_chdir(vaddr_t path);
int sys_fchdir(int descriptor);
int sys_getcwd(vaddr_t buffer, size_t size);

/* status.c */
int sys_fstat(int descriptor, vaddr_t result);
int sys_fstatat(int folder, vaddr_t path, vaddr_t result, uint32_t flags);
int sys_statx(int folder, vaddr_t path, uint32_t flags, uint32_t mask, vaddr_t result);
int sys_faccessat(int folder, vaddr_t path, uint32_t wanted, uint32_t flags);
int sys_statfs(vaddr_t path, size_t size, vaddr_t result);
int sys_fstatfs(int descriptor, size_t size, vaddr_t result);
int sys_fchmod(int descriptor, uint32_t permissions);
int sys_fchmodat(int folder, vaddr_t path, uint32_t permissions);
int sys_fchown(int descriptor, uint32_t owner, uint32_t group);
int sys_fchownat(int folder, vaddr_t path, uint32_t owner, uint32_t group, uint32_t flags);
int sys_utimensat(int folder, vaddr_t path, vaddr_t times, uint32_t flags, bool wide);
int sys_umask(uint32_t mask);

/* file_size.c */
int sys_truncate(vaddr_t path, int64_t size);
int sys_ftruncate(int descriptor, int64_t size);
int sys_fallocate(int descriptor, uint32_t mode, int64_t offset, int64_t size);

/* file_lock.c */
int sys_fcntl64(int descriptor, int command, uint32_t argument);
int sys_flock(int descriptor, uint32_t operation);

/* memory.c */
int sys_brk(vaddr_t wanted);
int sys_mmap2(vaddr_t hint, size_t size, uint32_t protection, uint32_t flags, int descriptor,
              uint32_t page_offset);
int sys_munmap(vaddr_t start, size_t size);
int sys_mprotect(vaddr_t start, size_t size, uint32_t protection);
int sys_msync(vaddr_t start, size_t size, uint32_t flags);
int sys_mincore(vaddr_t start, size_t size, vaddr_t vector);

/* remap.c */
int sys_mremap(vaddr_t from, size_t old_size, size_t new_size, uint32_t flags, vaddr_t to);

/* advice.c */
int sys_madvise(vaddr_t start, size_t size, uint32_t number);

/* lock.c */
int sys_mlock(vaddr_t start, size_t size, bool locked, uint32_t flags);
int sys_mlockall(uint32_t flags);
int sys_munlockall(void);

/* process.c */
int sys_clone(uint32_t flags, vaddr_t stack, vaddr_t child_tid);
int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t envp);
int sys_wait4(int pid, vaddr_t status, uint32_t options, vaddr_t usage);
int sys_waitid(int type, int id, vaddr_t result, uint32_t options, vaddr_t usage);
int sys_getrusage(int who, vaddr_t result);
int sys_setpgid(uint32_t pid, int group);
int sys_getpgid(uint32_t pid);
int sys_setsid(void);
int sys_getresuid(vaddr_t real, vaddr_t effective, vaddr_t saved);
int sys_prctl(uint32_t operation, vaddr_t name);
int sys_getsid(uint32_t pid);
int sys_getpriority(int which, uint32_t pid);
int sys_setpriority(int which, uint32_t pid, int nice);
int sys_nice(int increment);
int sys_set_thread_area(vaddr_t description);

/* limits.c */
int sys_getrlimit(uint32_t resource, vaddr_t result);
int sys_setrlimit(uint32_t resource, vaddr_t wanted);
int sys_prlimit(uint32_t pid, uint32_t resource, vaddr_t wanted, vaddr_t old);
int sys_capabilities(bool set, vaddr_t header, vaddr_t data);

/* signal.c */
int sys_rt_sigsuspend(vaddr_t mask, size_t mask_size);
int sys_rt_sigpending(vaddr_t result, size_t mask_size);
int sys_rt_sigtimedwait(vaddr_t set, vaddr_t result, vaddr_t timeout, size_t mask_size, bool wide);
int sys_sigaltstack(vaddr_t wanted, vaddr_t old);

/* time.c. `wide` picks struct timespec64. */
int sys_clock_gettime(uint32_t clock, vaddr_t result, bool wide);
int sys_clock_nanosleep(uint32_t clock, uint32_t flags, vaddr_t time, vaddr_t left, bool wide);
int sys_clock_getres(uint32_t clock, vaddr_t result, bool wide);
int sys_times(vaddr_t result);
int sys_gettimeofday(vaddr_t result);
int sys_time(vaddr_t result);
int sys_alarm(uint32_t seconds);
int sys_getitimer(int which, vaddr_t result);
int sys_setitimer(int which, vaddr_t wanted, vaddr_t old);
int timespec_from_user(vaddr_t source, struct timespec64 *time, bool wide);
int time_from_user(vaddr_t source, uint64_t *time, bool wide);
int time_to_user(vaddr_t result, uint64_t time, bool wide);

/* futex.c */
int sys_futex(vaddr_t word, uint32_t operation, uint32_t value, vaddr_t timeout, bool wide);

/* system.c */
int sys_sysinfo(vaddr_t result);
int sys_uname(vaddr_t result);
int sys_reboot(uint32_t magic1, uint32_t magic2, uint32_t command);

/* vmctl.c */
int sys_vmctl(uint32_t operation, uint32_t a, uint32_t b, vaddr_t address, size_t size);
