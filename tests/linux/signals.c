/* What a handler is told, the alternate stack, and children's endings. */
#include "tests/cases/cases.h"

#include <setjmp.h>
#include <sys/time.h>

#define ALTERNATE_PAGES 8

static siginfo_t told;
static stack_t stack_in_handler;
static sigjmp_buf escape;

static void note(int signal, siginfo_t *info, void *context)
{
    (void)context;
    told = *info;
    sigaltstack(NULL, &stack_in_handler);
    if (signal == SIGSEGV || signal == SIGBUS || signal == SIGFPE)
        siglongjmp(escape, 1);
}

static void catch_signal(int signal, int flags)
{
    struct sigaction action = {.sa_sigaction = note, .sa_flags = SA_SIGINFO | SA_RESTART | flags};

    CHECK_EQUAL(sigaction(signal, &action, NULL), 0);
}

static void a_handler_is_told_the_sender(void)
{
    catch_signal(SIGUSR1, 0);
    int sender = SPAWN(kill(getppid(), SIGUSR1));
    CHECK_EQUAL(ending_of(sender), 0);
    CHECK(told.si_signo == SIGUSR1 && told.si_code == SI_USER && told.si_pid == sender);
    CHECK(raise(SIGUSR1) == 0 && told.si_code == SI_TKILL && told.si_pid == getpid());
}

static void check_fault(char *address, int signal, int code)
{
    catch_signal(signal, 0);
    if (!sigsetjmp(escape, true))
        poke(address, 1);
    CHECK(told.si_signo == signal && told.si_code == code && told.si_addr == address);
}

static void a_handler_is_told_the_kind_of_fault(void)
{
    char *page = map_before_hole(1);
    static volatile int seven = 7, zero;

    mprotect(page, PAGE, PROT_READ);
    check_fault(page + 5, SIGSEGV, SEGV_ACCERR);
    check_fault(page + PAGE, SIGSEGV, SEGV_MAPERR);
    check_fault(map_data(memfd_create("empty", 0), 0, 1, MAP_SHARED), SIGBUS, BUS_ADRERR);
    catch_signal(SIGFPE, 0);
    if (!sigsetjmp(escape, true))
        zero = seven / zero; /* NOLINT(clang-analyzer-core.DivideZero): it is on purpose */
    CHECK(told.si_signo == SIGFPE && told.si_code == FPE_INTDIV);
}

static void a_parent_is_told_how_its_child_ended(void)
{
    catch_signal(SIGCHLD, 0);
    int child = SPAWN(exit(42));
    CHECK_EQUAL(ending_of(child), 42);
    CHECK(told.si_code == CLD_EXITED && told.si_pid == child && told.si_status == 42);

    siginfo_t info;
    child = SPAWN(raise(SIGTERM));
    CHECK_EQUAL(waitid(P_PID, child, &info, WEXITED | WNOWAIT), 0);
    CHECK(info.si_code == CLD_KILLED && info.si_pid == child && info.si_status == SIGTERM);
    CHECK_EQUAL(ending_of(child), -SIGTERM);
    CHECK(told.si_code == CLD_KILLED && told.si_pid == child && told.si_status == SIGTERM);
}

/* There are more children than a table of processes could hold as zombies. */
static void ignored_children_leave_no_zombies(void)
{
    signal(SIGCHLD, SIG_IGN);
    for (volatile int i = 0; i < 600; i++)
        if (vfork() == 0) /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
            _exit(0);
    SPAWN(sleep_us(20000));
    CHECK_ERROR(wait(NULL), ECHILD);
    catch_signal(SIGCHLD, SA_NOCLDWAIT);
    SPAWN(exit(3));
    CHECK_ERROR(wait(NULL), ECHILD);
    CHECK_EQUAL(told.si_status, 3);
}

static void an_overflow_is_caught_on_the_alternate_stack(void)
{
    stack_t stack = {.ss_sp = map_pages(ALTERNATE_PAGES, MAP_PRIVATE),
                     .ss_size = ALTERNATE_PAGES * PAGE};

    catch_signal(SIGSEGV, SA_ONSTACK);
    CHECK_KILLED(SIGSEGV, poke(__builtin_alloca(9 * MIB), 1));
    CHECK_EQUAL(sigaltstack(&stack, NULL), 0);
    if (!sigsetjmp(escape, true))
        poke(__builtin_alloca(9 * MIB), 1);
    CHECK(told.si_signo == SIGSEGV && stack_in_handler.ss_flags == SS_ONSTACK);
    catch_signal(SIGUSR1, 0);
    CHECK(raise(SIGUSR1) == 0 && stack_in_handler.ss_flags == 0);
    CHECK_EQUAL(stack_in_handler.ss_sp, stack.ss_sp);
}

static void sigaltstack_checks_its_arguments(void)
{
    stack_t old;

    CHECK(sigaltstack(NULL, &old) == 0 && old.ss_flags == SS_DISABLE);
    CHECK_ERROR(sigaltstack(&(stack_t){.ss_sp = &old, .ss_size = 100}, NULL), ENOMEM);
    CHECK_ERROR(sigaltstack(&(stack_t){.ss_flags = 64, .ss_size = MIB}, NULL), EINVAL);
}

static void a_blocked_signal_can_be_awaited(void)
{
    const struct itimerval every_millisecond = {{0, 1000}, {0, 1000}};
    sigset_t set, pending;

    sigemptyset(&set);
    sigaddset(&set, SIGALRM);
    sigprocmask(SIG_BLOCK, &set, NULL);
    CHECK_ERROR(sigtimedwait(&set, NULL, &(struct timespec){0, 1000}), EAGAIN);
    CHECK_EQUAL(setitimer(ITIMER_REAL, &every_millisecond, NULL), 0);
    for (int i = 0; i < 3; i++)
        CHECK(sigwaitinfo(&set, &told) == SIGALRM && told.si_code == SI_KERNEL);
    sleep_us(20000);
    CHECK(sigpending(&pending) == 0 && sigismember(&pending, SIGALRM));
}

CASES(CASE(a_handler_is_told_the_sender), CASE(a_handler_is_told_the_kind_of_fault),
      CASE(a_parent_is_told_how_its_child_ended), CASE(ignored_children_leave_no_zombies),
      CASE(an_overflow_is_caught_on_the_alternate_stack), CASE(sigaltstack_checks_its_arguments),
      CASE(a_blocked_signal_can_be_awaited));
