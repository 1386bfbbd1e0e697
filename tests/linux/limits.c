/* Resource limits. */
#include "tests/linux/scratch.h"

#include <linux/capability.h>

static void limit(int resource, rlim_t value)
{
    struct rlimit both;

    CHECK_EQUAL(getrlimit(resource, &both), 0);
    both.rlim_cur = value;
    CHECK_EQUAL(setrlimit(resource, &both), 0);
}

static char *try_map(size_t pages, int flags)
{
    return mmap(NULL, pages * PAGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
}

static void limits_are_set_read_and_inherited(void)
{
    struct rlimit64 old, wide;

    CHECK(getrlimit64(RLIMIT_STACK, &old) == 0 && old.rlim_cur == 8 * MIB);
    CHECK_EQUAL(prlimit64(0, RLIMIT_STACK, &(struct rlimit64){MIB, old.rlim_max}, &wide), 0);
    CHECK(wide.rlim_cur == 8 * MIB);
    CHECK_SUCCEEDS(CHECK(getrlimit64(RLIMIT_STACK, &wide) == 0 && wide.rlim_cur == MIB));
    CHECK_SUCCEEDS(CHECK(prlimit64(getppid(), RLIMIT_STACK, &old, NULL) == 0));
    CHECK(getrlimit64(RLIMIT_STACK, &wide) == 0 && wide.rlim_cur == 8 * MIB);
    CHECK_ERROR(setrlimit(RLIMIT_STACK, &(struct rlimit){2 * MIB, MIB}), EINVAL);
    CHECK_ERROR(getrlimit64(99, &wide), EINVAL);
}

static __attribute__((noinline)) void use_stack(size_t size)
{
    poke(__builtin_alloca(size), 1);
}

static void the_stack_stops_at_its_limit(void)
{
    limit(RLIMIT_STACK, MIB);
    CHECK_SUCCEEDS(use_stack(MIB / 2));
    CHECK_KILLED(SIGSEGV, use_stack(MIB));
    limit(RLIMIT_STACK, 32 * MIB);
    CHECK_SUCCEEDS(use_stack(30 * MIB));
    CHECK_KILLED(SIGSEGV, use_stack(32 * MIB));
}

static void the_address_space_stops_at_its_limit(void)
{
    limit(RLIMIT_AS, (atoi(text_of("/proc/self/statm")) + 100) * PAGE);
    CHECK_ERROR(try_map(101, 0), ENOMEM);

    char *start = try_map(100, 0);
    CHECK_ERROR(start, 0);
    CHECK_EQUAL(mmap(start, 10 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0),
                start);
    CHECK_ERROR(mremap(start, 10 * PAGE, 11 * PAGE, MREMAP_MAYMOVE), ENOMEM);
    CHECK_ERROR(sbrk(2 * PAGE), ENOMEM);
    CHECK_KILLED(SIGSEGV, use_stack(MIB));
    CHECK_EQUAL(munmap(start, 2 * PAGE), 0);
    CHECK_ERROR(sbrk(2 * PAGE), 0);
}

/* On Linux, root may lock any amount until it gives up that capability. */
static void limit_locking(size_t pages)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[2];

    CHECK_EQUAL(syscall(SYS_capget, &header, sets), 0);
    sets[0].effective &= ~(1U << CAP_IPC_LOCK);
    CHECK_EQUAL(syscall(SYS_capset, &header, sets), 0);
    limit(RLIMIT_MEMLOCK, pages * PAGE);
}

static void locked_memory_stops_at_its_limit(void)
{
    char *start = map_pages(8, MAP_PRIVATE);

    limit_locking(4);
    CHECK_ERROR(mlock(start, 5 * PAGE), ENOMEM);
    CHECK(mlock(start, 3 * PAGE) == 0 && mlock(start + PAGE, 3 * PAGE) == 0);
    CHECK_ERROR(try_map(1, MAP_LOCKED), EAGAIN);
    CHECK_ERROR(mlockall(MCL_CURRENT), ENOMEM);
    limit_locking(0);
    CHECK_ERROR(mlock(start, PAGE), EPERM);
}

static void future_mappings_are_locked(void)
{
    unsigned char resident[3];

    limit_locking(4);
    use_stack(8 * PAGE);
    CHECK_EQUAL(mlockall(MCL_FUTURE), 0);

    char *start = try_map(3, 0);
    CHECK(mincore(start, 3 * PAGE, resident) == 0 && resident[0] & resident[1] & resident[2] & 1);
    CHECK_ERROR(madvise(start, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_ERROR(try_map(2, 0), EAGAIN);
    CHECK_SUCCEEDS(CHECK_ERROR(try_map(100, 0), 0));
    CHECK_EQUAL(munlockall(), 0);
    CHECK_ERROR(try_map(100, 0), 0);
}

static void a_file_stops_at_its_limit(void)
{
    int fd = file_of_pages(0, 0);

    CHECK_KILLED(SIGXFSZ, limit(RLIMIT_FSIZE, 5), CHECK_EQUAL(write(fd, "12345678", 8), 5),
                 CHECK_ERROR(write(fd, "6", 1), 0));
    signal(SIGXFSZ, SIG_IGN);
    CHECK_SUCCEEDS(limit(RLIMIT_FSIZE, 5), exit(error_of(ftruncate(fd, 6)) != EFBIG));
    CHECK_EQUAL(status_of(fd).st_size, 5);
}

static void descriptors_stop_at_their_limit(void)
{
    int last = -1;

    limit(RLIMIT_NOFILE, 20);
    for (int fd; (fd = dup(2)) >= 0;)
        last = fd;
    CHECK(errno == EMFILE && last == 19);
    CHECK_ERROR(dup2(2, 20), EBADF);
}

CASES(CASE(limits_are_set_read_and_inherited), CASE(the_stack_stops_at_its_limit),
      CASE(the_address_space_stops_at_its_limit), CASE(locked_memory_stops_at_its_limit),
      CASE(future_mappings_are_locked), CASE(a_file_stops_at_its_limit),
      CASE(descriptors_stop_at_their_limit));
