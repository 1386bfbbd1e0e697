/* fork, exec, wait, kill, sleep and pipes. */
#include "tests/cases/cases.h"

static _Noreturn void spin(void)
{
    for (;;)
        __asm__ volatile("");
}

static void statuses_reach_the_parent(void)
{
    for (int status = 0; status < 256; status += 15)
        CHECK_EQUAL(ending_of(SPAWN(_exit(status))), status);
    CHECK_KILLED(SIGABRT, abort());
    CHECK_ERROR(wait(NULL), ECHILD);
}

static void wait_chooses_its_child(void)
{
    struct gate gate = gate_new();
    int slow = SPAWN(gate_wait(gate), _exit(1));
    int quick = SPAWN(_exit(2));

    CHECK_EQUAL(waitpid(slow, NULL, WNOHANG), 0);
    CHECK_ERROR(waitpid(getpid(), NULL, 0), ECHILD);
    gate_open(gate);
    CHECK_EQUAL(ending_of(slow), 1);
    CHECK_EQUAL(ending_of(quick), 2);
    CHECK_ERROR(kill(quick, 0), ESRCH);
}

static void kill_reaches_every_state(void)
{
    struct gate never = gate_new();
    int children[] = {SPAWN(spin()), SPAWN(sleep_for_ever()), SPAWN(gate_wait(never)),
                      SPAWN(sleep_us(1000000000))};

    sleep_us(5000);
    for (int i = 0; i < 4; i++) {
        CHECK_EQUAL(kill(children[i], SIGTERM), 0);
        CHECK_EQUAL(ending_of(children[i]), -SIGTERM);
    }
}

static void parents_and_children_exit_in_any_order(void)
{
    for (int round = 0; round < 30; round++)
        CHECK_SUCCEEDS(fork(), fork());
}

static void many_at_once(void)
{
    struct gate started = gate_new();
    struct gate released = gate_new();
    char *page = map_pages(1, MAP_PRIVATE);

    for (int i = 0; i < 256; i++)
        SPAWN(fill_pages(page, 1, i), gate_open(started), gate_wait(released),
              CHECK(pages_hold(page, 1, i)));
    for (int i = 0; i < 256; i++)
        gate_wait(started);
    for (int i = 0; i < 256; i++)
        gate_open(released);
    check_children_succeed(256);
}

static void sleep_is_never_short(void)
{
    int64_t start = now_us();

    for (int i = 3; i > 0; i--)
        SPAWN(sleep_us(i * 10000L), _exit(i));
    for (int i = 1; i <= 3; i++) {
        int which = ending_of(-1);

        CHECK(which > 0 && now_us() - start >= which * 10000L);
    }
}

static void a_failed_exec_leaves_the_caller_whole(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    fill_pages(page, 1, 1);
    CHECK_ERROR(execl("no-such-file", "x", NULL), ENOENT);
    CHECK_ERROR(execl(".", "x", NULL), EACCES);
    CHECK(pages_hold(page, 1, 1));
}

static void exec_gathers_arguments_from_swap(void)
{
    struct gate output = gate_new();
    char *start = map_pages(200, MAP_PRIVATE);
    char *option = memcpy(start + PAGE - 3, "--list", 7);
    char first[8];

    fill_pages(start + 2 * PAGE, 198, 1);
    CHECK_SUCCEEDS(dup2(output.ends[1], 1), CHECK_EQUAL(execl(program_path, "x", option, NULL), 0));
    CHECK_EQUAL(read(output.ends[0], first, sizeof first), sizeof first);
    CHECK_EQUAL(memcmp(first, cases[0].name, sizeof first), 0);
}

static void vfork_waits_for_the_child(void)
{
    int child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0)
        _exit(5);
    CHECK_EQUAL(ending_of(child), 5);
}

static void pipes_end_when_an_end_closes(void)
{
    struct gate unread = gate_new();
    struct gate unwritten = gate_new();
    char byte;

    close(unread.ends[0]);
    CHECK_KILLED(SIGPIPE, (void)signal(SIGPIPE, SIG_DFL), gate_open(unread));
    close(unwritten.ends[1]);
    CHECK_EQUAL(read(unwritten.ends[0], &byte, 1), 0);
}

CASES(CASE(statuses_reach_the_parent), CASE(wait_chooses_its_child), CASE(kill_reaches_every_state),
      CASE(parents_and_children_exit_in_any_order), CASE(many_at_once), CASE(sleep_is_never_short),
      CASE(a_failed_exec_leaves_the_caller_whole), CASE(exec_gathers_arguments_from_swap),
      CASE(vfork_waits_for_the_child), CASE(pipes_end_when_an_end_closes));
