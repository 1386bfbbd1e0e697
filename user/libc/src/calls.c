/* The system calls, with the standard names. A failure gives -1 and sets `errno`. */
#include "user/libc/include/errno.h"
#include "user/libc/include/fcntl.h"
#include "user/libc/include/sys/mman.h"
#include "user/libc/include/sys/resource.h"
#include "user/libc/include/sys/time.h"
#include "user/libc/include/sys/wait.h"
#include "user/libc/include/time.h"
#include "user/libc/include/unistd.h"
#include "user/libc/src/kernel.h"

#include <stdarg.h>

#define PAGE_SIZE 4096
#define MAX_ERRNO 4095
#define MILLION   1000000

#define call(...) call_padded(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define call_padded(number, a, b, c, d, e, f, ...)                                                 \
    set_errno(syscall6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f)))

int errno;

static long set_errno(long result)
{
    if (result >= 0 || result < -MAX_ERRNO)
        return result;
    errno = -result;
    return -1;
}

/* Files */

int open(const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);
    int mode = flags & O_CREAT ? va_arg(arguments, int) : 0;
    va_end(arguments);
    return call(SYS_open, path, flags, mode);
}

ssize_t read(int descriptor, void *buffer, size_t size)
{
    return call(SYS_read, descriptor, buffer, size);
}

ssize_t write(int descriptor, const void *buffer, size_t size)
{
    return call(SYS_write, descriptor, buffer, size);
}

off_t lseek(int descriptor, off_t offset, int whence)
{
    return call(SYS_lseek, descriptor, offset, whence);
}

int close(int descriptor)
{
    return call(SYS_close, descriptor);
}

int pipe(int descriptors[2])
{
    return call(SYS_pipe, descriptors);
}

/* Processes */

pid_t fork(void)
{
    return call(SYS_fork);
}

pid_t getpid(void)
{
    return call(SYS_getpid);
}

void _exit(int status)
{
    for (;;)
        call(SYS_exit_group, status);
}

pid_t waitpid(pid_t pid, int *status, int flags)
{
    return call(SYS_waitpid, pid, status, flags);
}

pid_t wait(int *status)
{
    return waitpid(-1, status, 0);
}

int getrusage(int who, struct rusage *usage)
{
    return call(SYS_getrusage, who, usage);
}

/* Memory */

void *mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset)
{
    if (offset % PAGE_SIZE)
        return (void *)set_errno(-EINVAL);
    return (void *)call(SYS_mmap2, address, size, protection, flags, descriptor,
                        offset / PAGE_SIZE);
}

int munmap(void *address, size_t size)
{
    return call(SYS_munmap, address, size);
}

int mprotect(void *address, size_t size, int protection)
{
    return call(SYS_mprotect, address, size, protection);
}

int madvise(void *address, size_t size, int advice)
{
    return call(SYS_madvise, address, size, advice);
}

int mincore(void *address, size_t size, unsigned char *resident)
{
    return call(SYS_mincore, address, size, resident);
}

int msync(void *address, size_t size, int flags)
{
    return call(SYS_msync, address, size, flags);
}

int mlock(const void *address, size_t size)
{
    return call(SYS_mlock, address, size);
}

int munlock(const void *address, size_t size)
{
    return call(SYS_munlock, address, size);
}

int getpagesize(void)
{
    return PAGE_SIZE;
}

long sysconf(int name)
{
    return set_errno(name == _SC_PAGESIZE ? PAGE_SIZE : -EINVAL);
}

/* Time */

time_t time(time_t *result)
{
    return call(SYS_time, result);
}

int gettimeofday(struct timeval *now, void *zone)
{
    return call(SYS_gettimeofday, now, zone);
}

int clock_gettime(int clock_number, struct timespec *now)
{
    return call(SYS_clock_gettime, clock_number, now);
}

clock_t clock(void)
{
    struct timespec used = {0};

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (clock_t)((unsigned long)used.tv_sec * MILLION + used.tv_nsec / 1000);
}

int nanosleep(const struct timespec *duration, struct timespec *left)
{
    return call(SYS_nanosleep, duration, left);
}

unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds, 0};

    return nanosleep(&left, &left) ? left.tv_sec : 0;
}

int usleep(unsigned microseconds)
{
    return nanosleep(&(struct timespec){microseconds / MILLION, microseconds % MILLION * 1000},
                     NULL);
}
