/* Advisory locks on files: fcntl's record locks and flock. */
#include "tests/linux/scratch.h"

#include <sys/file.h>

static int lock(int fd, int command, short type, off_t start, off_t length)
{
    return fcntl(fd, command, &(struct flock){.l_type = type, .l_start = start, .l_len = length});
}

/* Checks, in another process, the lock that stands in the way of a write to one byte. */
static void check_obstacle(int fd, off_t byte, short type, off_t start, off_t length)
{
    struct flock found = {.l_type = F_WRLCK, .l_start = byte, .l_len = 1};

    CHECK_SUCCEEDS({
        CHECK_EQUAL(fcntl(fd, F_GETLK, &found), 0);
        CHECK_EQUAL(found.l_type, type);
        CHECK(type == F_UNLCK ||
              (found.l_start == start && found.l_len == length && found.l_pid == getppid()));
    });
}

static void readers_share_and_writers_exclude(void)
{
    int fd = file_of_pages(0, 0);

    CHECK(lock(fd, F_SETLK, F_RDLCK, 0, 10) == 0 && lock(fd, F_SETLK, F_WRLCK, 20, 0) == 0);
    CHECK_SUCCEEDS({
        CHECK_ERROR(lock(fd, F_SETLK, F_RDLCK, 5, 10), 0);
        CHECK_ERROR(lock(fd, F_SETLK, F_WRLCK, 9, 1), EAGAIN);
        CHECK_ERROR(lock(fd, F_SETLK, F_WRLCK, 10, 10), 0);
        CHECK_ERROR(lock(fd, F_SETLK, F_RDLCK, 1 << 30, 1), EAGAIN);
        CHECK_EQUAL(pwrite(fd, "advisory", 8, 20), 8);
    });
    CHECK_EQUAL(lock(fd, F_SETLK, F_WRLCK, 0, 0), 0);
    CHECK_ERROR(lock(fd, F_SETLK, F_WRLCK, -1, 1), EINVAL);
}

static void ranges_are_split_and_joined(void)
{
    int fd = file_of_pages(0, 0);

    CHECK(lock(fd, F_SETLK, F_WRLCK, 0, 50) == 0 && lock(fd, F_SETLK, F_WRLCK, 50, 50) == 0);
    check_obstacle(fd, 70, F_WRLCK, 0, 100);
    CHECK(lock(fd, F_SETLK, F_UNLCK, 10, 10) == 0 && lock(fd, F_SETLK, F_RDLCK, 60, -20) == 0);
    check_obstacle(fd, 9, F_WRLCK, 0, 10);
    check_obstacle(fd, 10, F_UNLCK, 0, 0);
    check_obstacle(fd, 20, F_WRLCK, 20, 20);
    check_obstacle(fd, 40, F_RDLCK, 40, 20);
    check_obstacle(fd, 60, F_WRLCK, 60, 40);
}

static void any_close_unlocks(void)
{
    enter_scratch();
    int fd = create("file", ""), other = open("file", O_RDONLY);

    CHECK_ERROR(lock(other, F_SETLK, F_WRLCK, 0, 0), EBADF);
    CHECK_EQUAL(lock(fd, F_SETLK, F_WRLCK, 0, 0), 0);
    check_obstacle(fd, 0, F_WRLCK, 0, 0);
    CHECK_EQUAL(close(other), 0);
    check_obstacle(fd, 0, F_UNLCK, 0, 0);
}

static void a_waiter_gets_the_lock_of_a_killed_process(void)
{
    int fd = file_of_pages(0, 0);
    struct gate locked = gate_new();
    int holder = SPAWN(lock(fd, F_SETLK, F_WRLCK, 0, 0), gate_open(locked), sleep_for_ever());

    gate_wait(locked);
    int waiter = SPAWN(CHECK_EQUAL(lock(fd, F_SETLKW, F_WRLCK, 0, 1), 0));
    sleep_us(50000);
    CHECK_EQUAL(waitpid(waiter, NULL, WNOHANG), 0);
    kill(holder, SIGKILL);
    CHECK(ending_of(holder) == -SIGKILL && ending_of(waiter) == 0);
}

static void a_deadlock_is_refused(void)
{
    int fd = file_of_pages(0, 0);
    struct gate locked = gate_new(), go = gate_new();

    for (int own = 0; own < 2; own++)
        SPAWN(lock(fd, F_SETLK, F_WRLCK, own, 1), gate_open(locked), gate_wait(go),
              exit(error_of(lock(fd, F_SETLKW, F_WRLCK, !own, 1))));
    gate_wait(locked), gate_wait(locked);
    gate_open(go), gate_open(go);
    CHECK_EQUAL(ending_of(-1) + ending_of(-1), EDEADLK);
}

static void some_locks_belong_to_the_open_file(void)
{
    enter_scratch();
    int first = create("file", ""), second = open("file", O_RDWR), copy = dup(first);
    struct flock64 whole = {.l_type = F_WRLCK};

    CHECK(flock(first, LOCK_EX) == 0 && fcntl64(first, F_OFD_SETLK, &whole) == 0);
    CHECK_EQUAL(close(first), 0);
    CHECK_ERROR(flock(second, LOCK_SH | LOCK_NB), EWOULDBLOCK);
    CHECK_ERROR(fcntl64(second, F_OFD_SETLK, &whole), EAGAIN);
    CHECK_EQUAL(close(copy), 0);
    CHECK(flock(second, LOCK_EX | LOCK_NB) == 0 && fcntl64(second, F_OFD_SETLK, &whole) == 0);
}

CASES(CASE(readers_share_and_writers_exclude), CASE(ranges_are_split_and_joined),
      CASE(any_close_unlocks), CASE(a_waiter_gets_the_lock_of_a_killed_process),
      CASE(a_deadlock_is_refused), CASE(some_locks_belong_to_the_open_file));
