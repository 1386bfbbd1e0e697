#include "kernel/syscall/syscall.h"

#include "kernel/fs/file.h"
#include "kernel/process/crash.h"
#include "kernel/process/signal.h"
#include "kernel/process/upcalls.h"
#include "kernel/syscall/numa.h"

/* The arguments, in order. */
#define A frame->ebx
#define B frame->ecx
#define C frame->edx
#define D frame->esi
#define E frame->edi
#define F frame->ebp

static int64_t join(uint32_t high, uint32_t low)
{
    return (int64_t)((uint64_t)high << 32 | low);
}

/* NOLINTNEXTLINE(readability-function-size): it is a table, with one line for each call */
int syscall(struct trap_frame *frame)
{
    /* clang-format off */
    switch (frame->eax) {
    /* Memory */
    case SYS_brk:                    return sys_brk(A);
    case SYS_mmap2:                  return sys_mmap2(A, B, C, D, E, F);
    case SYS_munmap:                 return sys_munmap(A, B);
    case SYS_mremap:                 return sys_mremap(A, B, C, D, E);
    case SYS_mprotect:               return sys_mprotect(A, B, C);
    case SYS_msync:                  return sys_msync(A, B, C);
    case SYS_madvise:                return sys_madvise(A, B, C);
    case SYS_mincore:                return sys_mincore(A, B, C);
    case SYS_mlock:                  return sys_mlock(A, B, true, 0);
    case SYS_mlock2:                 return sys_mlock(A, B, true, C);
    case SYS_munlock:                return sys_mlock(A, B, false, 0);
    case SYS_mlockall:               return sys_mlockall(A);
    case SYS_munlockall:             return sys_munlockall();

    /* NUMA */
    case SYS_getcpu:                 return sys_getcpu(A, B);
    case SYS_sched_getaffinity:      return sys_sched_getaffinity(A, B, C);
    case SYS_sched_setaffinity:      return sys_sched_setaffinity(A, B, C);
    case SYS_set_mempolicy:          return sys_set_mempolicy(A, B, C);
    case SYS_get_mempolicy:          return sys_get_mempolicy(A, B, C, D, E);
    case SYS_mbind:                  return sys_mbind(A, B, C, D, E, F);
    case SYS_move_pages:             return sys_move_pages(A, B, C, D, E, F);
    case SYS_migrate_pages:          return sys_migrate_pages(A, B, C, D);

    /* Open files */
    case SYS_read:                   return sys_read(A, B, C);
    case SYS_write:                  return sys_write(A, B, C);
    case SYS_readv:                  return sys_transfer_vector(false, A, B, C);
    case SYS_writev:                 return sys_transfer_vector(true, A, B, C);
    case SYS_pread64:                return sys_transfer_at(false, A, B, C, join(E, D));
    case SYS_pwrite64:               return sys_transfer_at(true, A, B, C, join(E, D));
    case SYS_lseek:                  return sys_lseek(A, B, C);
    case SYS__llseek:                return sys_llseek(A, join(B, C), D, E);
    case SYS_ioctl:                  return sys_ioctl(A, B, C);
    case SYS_fsync:
    case SYS_fdatasync:              return sys_fsync(A);
    case SYS_sync:                   return 0;
    case SYS_ftruncate:              return sys_ftruncate(A, (int32_t)B);
    case SYS_ftruncate64:            return sys_ftruncate(A, join(C, B));
    case SYS_fallocate:              return sys_fallocate(A, B, join(D, C), join(F, E));
    case SYS_fadvise64_64:           return descriptor_file(A) ? 0 : -EBADF;
    case SYS_sendfile64:
    case SYS_copy_file_range:        return -EINVAL; /* the caller then reads and writes */
    case SYS_flock:                  return sys_flock(A, B);
    case SYS_poll:                   return sys_poll(A, B, C);
    case SYS_ppoll:                  return sys_ppoll(A, B, C, D, E, false);
    case SYS_ppoll_time64:           return sys_ppoll(A, B, C, D, E, true);
    case SYS_pselect6:               return sys_pselect(A, (vaddr_t[]){B, C, D}, E, F, false);
    case SYS_pselect6_time64:        return sys_pselect(A, (vaddr_t[]){B, C, D}, E, F, true);
    case SYS_getrandom:              return sys_getrandom(A, B, C);
    case SYS_close:                  return sys_close(A);
    case SYS_dup:                    return sys_fcntl(A, F_DUPFD, 0);
    case SYS_dup2:                   return sys_dup2(A, B);
    case SYS_dup3:                   return sys_dup3(A, B, C);
    case SYS_fcntl64:                return sys_fcntl64(A, B, C);
    case SYS_pipe:                   return sys_pipe2(A, 0);
    case SYS_pipe2:                  return sys_pipe2(A, B);

    /* Paths. A file has one name, so there are no hard links. */
    case SYS_open:                   return sys_openat(AT_FDCWD, A, B, C);
    case SYS_creat:                  return sys_openat(AT_FDCWD, A, O_WRONLY | O_CREAT | O_TRUNC, B);
    case SYS_openat:                 return sys_openat(A, B, C, D);
    case SYS_memfd_create:           return sys_memfd_create(A, B);
    case SYS_truncate:               return sys_truncate(A, (int32_t)B);
    case SYS_truncate64:             return sys_truncate(A, join(C, B));
    case SYS_mkdir:                  return sys_mkdirat(AT_FDCWD, A, B);
    case SYS_mkdirat:                return sys_mkdirat(A, B, C);
    case SYS_rmdir:                  return sys_unlinkat(AT_FDCWD, A, AT_REMOVEDIR);
    case SYS_unlink:                 return sys_unlinkat(AT_FDCWD, A, 0);
    case SYS_unlinkat:               return sys_unlinkat(A, B, C);
    case SYS_rename:                 return sys_renameat(AT_FDCWD, A, AT_FDCWD, B, 0);
    case SYS_renameat:               return sys_renameat(A, B, C, D, 0);
    case SYS_renameat2:              return sys_renameat(A, B, C, D, E);
    case SYS_link:
    case SYS_linkat:                 crash_note_unsupported(frame->eax); return -EPERM;
    case SYS_symlink:                return sys_symlinkat(A, AT_FDCWD, B);
    case SYS_symlinkat:              return sys_symlinkat(A, B, C);
    case SYS_readlink:               return sys_readlinkat(AT_FDCWD, A, B, C);
    case SYS_readlinkat:             return sys_readlinkat(A, B, C, D);
    case SYS_getdents64:             return sys_getdents(A, B, C);
    case SYS_chdir:                  return sys_chdir(A);
    case SYS_fchdir:                 return sys_fchdir(A);
    case SYS_getcwd:                 return sys_getcwd(A, B);

    /* A file's attributes */
    case SYS_stat64:                 return sys_fstatat(AT_FDCWD, A, B, 0);
    case SYS_lstat64:                return sys_fstatat(AT_FDCWD, A, B, AT_SYMLINK_NOFOLLOW);
    case SYS_fstatat64:              return sys_fstatat(A, B, C, D);
    case SYS_fstat64:                return sys_fstat(A, B);
    case SYS_statx:                  return sys_statx(A, B, C, D, E);
    case SYS_statfs64:               return sys_statfs(A, B, C);
    case SYS_fstatfs64:              return sys_fstatfs(A, B, C);
    case SYS_access:                 return sys_faccessat(AT_FDCWD, A, B, 0);
    case SYS_faccessat:              return sys_faccessat(A, B, C, 0);
    case SYS_faccessat2:             return sys_faccessat(A, B, C, D);
    case SYS_chmod:                  return sys_fchmodat(AT_FDCWD, A, B);
    case SYS_fchmodat:               return sys_fchmodat(A, B, C);
    case SYS_fchmod:                 return sys_fchmod(A, B);
    case SYS_chown32:                return sys_fchownat(AT_FDCWD, A, B, C, 0);
    case SYS_lchown32:               return sys_fchownat(AT_FDCWD, A, B, C, AT_SYMLINK_NOFOLLOW);
    case SYS_fchownat:               return sys_fchownat(A, B, C, D, E);
    case SYS_fchown32:               return sys_fchown(A, B, C);
    case SYS_utimensat:              return sys_utimensat(A, B, C, D, false);
    case SYS_utimensat_time64:       return sys_utimensat(A, B, C, D, true);
    case SYS_umask:                  return sys_umask(A);

    /* Processes. There are no threads, and everyone is root. */
    case SYS_fork:                   return process_fork(0, 0);
    case SYS_vfork:                  return process_vfork(0, 0);
    case SYS_clone:                  return sys_clone(A, B, E);
    case SYS_execve:                 return sys_execve(A, B, C);
    case SYS_exit:
    case SYS_exit_group:             process_exit(A, 0);
    case SYS_waitpid:                return sys_wait4(A, B, C, 0);
    case SYS_wait4:                  return sys_wait4(A, B, C, D);
    case SYS_waitid:                 return sys_waitid(A, B, C, D, E);
    case SYS_getpid:
    case SYS_gettid:
    case SYS_set_tid_address:        return current->pid;
    case SYS_getppid:                return this_process()->parent->task.pid;
    case SYS_getuid32:
    case SYS_geteuid32:
    case SYS_getgroups32:
    case SYS_getgid32:
    case SYS_getegid32:              return 0;
    case SYS_getresuid32:
    case SYS_getresgid32:            return sys_getresuid(A, B, C);
    case SYS_setuid32:
    case SYS_setgid32:               return A ? -EPERM : 0;
    case SYS_prctl:                  return sys_prctl(A, B);
    case SYS_setpgid:                return sys_setpgid(A, B);
    case SYS_getpgid:                return sys_getpgid(A);
    case SYS_getpgrp:                return sys_getpgid(0);
    case SYS_setsid:                 return sys_setsid();
    case SYS_getsid:                 return sys_getsid(A);
    case SYS_getpriority:            return sys_getpriority(A, B);
    case SYS_setpriority:            return sys_setpriority(A, B, C);
    case SYS_nice:                   return sys_nice(A);
    case SYS_sched_yield:            sched_yield(); return 0;
    case SYS_getrusage:              return sys_getrusage(A, B);
    case SYS_ugetrlimit:             return sys_getrlimit(A, B);
    case SYS_setrlimit:              return sys_setrlimit(A, B);
    case SYS_prlimit64:              return sys_prlimit(A, B, C, D);
    case SYS_capget:                 return sys_capabilities(false, A, B);
    case SYS_capset:                 return sys_capabilities(true, A, B);
    case SYS_set_thread_area:        return sys_set_thread_area(A);
    case SYS_futex:                  return sys_futex(A, B, C, D, false);
    case SYS_futex_time64:           return sys_futex(A, B, C, D, true);

    /* Signals */
    case SYS_kill:                   return sys_kill(A, B);
    case SYS_tkill:                  return sys_tkill(A, B);
    case SYS_tgkill:                 return sys_tkill(B, C);
    case SYS_alarm:                  return sys_alarm(A);
    case SYS_getitimer:              return sys_getitimer(A, B);
    case SYS_setitimer:              return sys_setitimer(A, B, C);
    case SYS_pause:                  return sys_pause();
    case SYS_rt_sigaction:           return sys_rt_sigaction(A, B, C, D);
    case SYS_rt_sigprocmask:         return sys_rt_sigprocmask(A, B, C, D);
    case SYS_rt_sigsuspend:          return sys_rt_sigsuspend(A, B);
    case SYS_rt_sigpending:          return sys_rt_sigpending(A, B);
    case SYS_rt_sigtimedwait:        return sys_rt_sigtimedwait(A, B, C, D, false);
    case SYS_rt_sigtimedwait_time64: return sys_rt_sigtimedwait(A, B, C, D, true);
    case SYS_sigaltstack:            return sys_sigaltstack(A, B);
    case SYS_rt_sigreturn:           return sys_sigreturn(frame, 4);
    case SYS_sigreturn:              return sys_sigreturn(frame, 8);

    /* Time, and the system */
    case SYS_clock_gettime:          return sys_clock_gettime(A, B, false);
    case SYS_clock_gettime64:        return sys_clock_gettime(A, B, true);
    case SYS_clock_getres:           return sys_clock_getres(A, B, false);
    case SYS_clock_getres_time64:    return sys_clock_getres(A, B, true);
    case SYS_nanosleep:              return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, A, B, false);
    case SYS_clock_nanosleep:        return sys_clock_nanosleep(A, B, C, D, false);
    case SYS_clock_nanosleep_time64: return sys_clock_nanosleep(A, B, C, D, true);
    case SYS_gettimeofday:           return sys_gettimeofday(A);
    case SYS_time:                   return sys_time(A);
    case SYS_times:                  return sys_times(A);
    case SYS_sysinfo:                return sys_sysinfo(A);
    case SYS_uname:                  return sys_uname(A);
    case SYS_reboot:                 return sys_reboot(A, B, C);

    /* Our own call. As a case, its distant number would cost every other call a comparison. */
    default: return frame->eax == SYS_vmctl ? sys_vmctl(A, B, C, D, E) : -ENOSYS;
    }
    /* clang-format on */
}
