/* poll and select, random bytes, posix_spawn, and a process's name. */
#include "tests/linux/scratch.h"

#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/select.h>

static int state_of(int fd)
{
    struct pollfd asked = {.fd = fd, .events = POLLIN | POLLOUT};

    CHECK(poll(&asked, 1, 0) >= 0);
    return asked.revents;
}

static void poll_tells_the_state_of_each_kind(void)
{
    struct gate pipe = gate_new(), unread = gate_new();

    CHECK(state_of(pipe.ends[0]) == 0 && state_of(pipe.ends[1]) == POLLOUT);
    gate_open(pipe);
    CHECK_EQUAL(state_of(pipe.ends[0]), POLLIN);
    close(pipe.ends[1]);
    CHECK_EQUAL(state_of(pipe.ends[0]), POLLIN | POLLHUP);
    CHECK(state_of(pipe.ends[1]) == POLLNVAL && state_of(-1) == 0);
    fcntl(unread.ends[1], F_SETFL, O_NONBLOCK);
    while (write(unread.ends[1], scratch_path, PAGE) > 0)
        continue;
    CHECK_EQUAL(state_of(unread.ends[1]), 0);
    close(unread.ends[0]);
    CHECK_EQUAL(state_of(unread.ends[1]), POLLERR);
    CHECK_EQUAL(state_of(file_of_pages(0, 0)), POLLIN | POLLOUT);
}

static void do_nothing(int signal)
{
    (void)signal;
}

static void poll_waits_for_data_time_or_a_signal(void)
{
    struct gate quiet = gate_new(), busy = gate_new();
    struct pollfd list[] = {{quiet.ends[0], POLLIN, 0}, {busy.ends[0], POLLIN, 0}};
    int64_t start = now_us();

    CHECK(poll(list, 2, 20) == 0 && now_us() - start >= 20000);
    SPAWN(sleep_us(10000), gate_open(busy));
    CHECK(poll(list, 2, -1) == 1 && list[0].revents == 0 && list[1].revents == POLLIN);

    sigset_t none, blocked;
    sigemptyset(&none);
    sigfillset(&blocked);
    signal(SIGUSR1, do_nothing);
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    raise(SIGUSR1);
    CHECK_ERROR(ppoll(list, 1, NULL, &none), EINTR);
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGUSR1));
}

static void select_keeps_only_the_ready(void)
{
    struct gate quiet = gate_new(), busy = gate_new();
    fd_set set;

    FD_ZERO(&set);
    FD_SET(quiet.ends[0], &set);
    FD_SET(busy.ends[0], &set);
    SPAWN(sleep_us(10000), gate_open(busy));
    CHECK_EQUAL(select(FD_SETSIZE, &set, NULL, NULL, &(struct timeval){100, 0}), 1);
    CHECK(FD_ISSET(busy.ends[0], &set) && !FD_ISSET(quiet.ends[0], &set));
    close(busy.ends[0]);
    CHECK_ERROR(select(FD_SETSIZE, &set, NULL, NULL, NULL), EBADF);
}

static void random_bytes_take_every_value(void)
{
    static unsigned char first[4 * PAGE], second[4 * PAGE];
    int counts[256] = {0};

    CHECK_EQUAL(getrandom(first, sizeof first, 0), sizeof first);
    CHECK_EQUAL(read(open("/dev/urandom", O_RDONLY), second, sizeof second), sizeof second);
    CHECK(memcmp(first, second, 16) != 0);
    for (size_t i = 0; i < sizeof first; i++)
        counts[first[i]]++, counts[second[i]]++;
    for (int value = 0; value < 256; value++)
        CHECK(counts[value] > 40 && counts[value] < 250); /* 128 on average */
    CHECK_ERROR(getrandom(first, 1, 0x100), EINVAL);
    CHECK_EQUAL(getentropy(first, 16), 0);
}

static void posix_spawn_runs_a_program_or_says_why_not(void)
{
    char *arguments[] = {"copy", "--list", NULL};
    posix_spawn_file_actions_t actions;
    int child;

    enter_scratch();
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 1, "output", O_WRONLY | O_CREAT, 0666);
    CHECK_EQUAL(posix_spawn(&child, "/proc/self/exe", &actions, NULL, arguments, environ), 0);
    CHECK(ending_of(child) == 0 && strstr(text_of("output"), __func__));
    CHECK_EQUAL(posix_spawn(&child, "./missing", NULL, NULL, arguments, environ), ENOENT);
    CHECK_ERROR(wait(NULL), ECHILD);
}

static void a_process_knows_its_name_and_user(void)
{
    char name[16];
    uid_t real = 1, effective = 2, saved = 3;

    CHECK(prctl(PR_SET_NAME, "a name that is too long") == 0 && prctl(PR_GET_NAME, name) == 0);
    CHECK(strcmp(name, "a name that is ") == 0 &&
          holds_text("/proc/self/comm", "a name that is \n"));
    CHECK(getresuid(&real, &effective, &saved) == 0 && setuid(real) == 0 && setgid(getgid()) == 0);
    CHECK(real == getuid() && effective == real && saved == real);
}

CASES(CASE(a_process_knows_its_name_and_user), CASE(poll_tells_the_state_of_each_kind),
      CASE(poll_waits_for_data_time_or_a_signal), CASE(select_keeps_only_the_ready),
      CASE(random_bytes_take_every_value), CASE(posix_spawn_runs_a_program_or_says_why_not));
