/* Bad addresses end a program that uses them, and are EFAULT in a system call. */
#include "tests/cases/cases.h"

#include <sys/uio.h>

static const uintptr_t forbidden[] = {0, 0xc0000000, 0xc0100000, 0xc03ff000, 0xfffff000, -1U};

#define FORBIDDEN (sizeof forbidden / sizeof *forbidden)

static void forbidden_addresses_are_fatal(void)
{
    for (size_t i = 0; i < FORBIDDEN; i++) {
        CHECK_KILLED(SIGSEGV, peek((void *)forbidden[i]));
        CHECK_KILLED(SIGSEGV, poke((void *)forbidden[i], 1));
        CHECK_KILLED(SIGSEGV, __asm__ volatile("call *%0" : : "r"(forbidden[i])));
    }
}

static void check_not_readable_by_calls(uintptr_t address)
{
    struct iovec piece = {(void *)address, 4};
    uintptr_t arguments[] = {address, 0};
    int fd = open(DATA_FILE, O_RDWR);

    CHECK_ERROR(syscall(SYS_write, fd, address, 4), EFAULT);
    CHECK_ERROR(syscall(SYS_write, gate_new().ends[1], address, 4), EFAULT);
    CHECK_ERROR(syscall(SYS_writev, fd, address, 1), EFAULT);
    CHECK_ERROR(syscall(SYS_writev, fd, &piece, 1), EFAULT);
    CHECK_ERROR(syscall(SYS_open, address, O_RDONLY), EFAULT);
    CHECK_ERROR(syscall(SYS_nanosleep, address, NULL), EFAULT);
    CHECK_ERROR(syscall(SYS_execve, address, NULL, NULL), EFAULT);
    if (address == 0)
        return; /* these accept a null pointer */
    CHECK_ERROR(syscall(SYS_execve, program_path, address, NULL), EFAULT);
    CHECK_ERROR(syscall(SYS_execve, program_path, arguments, NULL), EFAULT);
    CHECK_ERROR(syscall(SYS_rt_sigaction, SIGINT, address, NULL, 8), EFAULT);
}

static void check_not_writable_by_calls(uintptr_t address)
{
    int fd = open(DATA_FILE, O_RDONLY);

    CHECK_ERROR(syscall(SYS_read, fd, address, 4), EFAULT);
    CHECK_ERROR(syscall(SYS_read, open("/dev/zero", O_RDONLY), address, 4), EFAULT);
    CHECK_ERROR(syscall(SYS_fstat64, fd, address), EFAULT);
    CHECK_ERROR(syscall(SYS__llseek, fd, 0, 0, address, SEEK_SET), EFAULT);
    CHECK_ERROR(syscall(SYS_pipe, address), EFAULT);
    CHECK_ERROR(syscall(SYS_uname, address), EFAULT);
    CHECK_ERROR(syscall(SYS_getcwd, address, PAGE), EFAULT);
    CHECK_ERROR(syscall(SYS_getrusage, RUSAGE_SELF, address), EFAULT);
    CHECK_ERROR(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, address), EFAULT);
    CHECK_ERROR(syscall(SYS_set_thread_area, address), EFAULT);
}

static void forbidden_addresses_in_calls(void)
{
    for (size_t i = 0; i < FORBIDDEN; i++)
        CHECK_SUCCEEDS(check_not_readable_by_calls(forbidden[i]),
                       check_not_writable_by_calls(forbidden[i]));
}

static void protected_pages_in_calls(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    poke(page, 1);
    CHECK_EQUAL(mprotect(page, PAGE, PROT_NONE), 0);
    check_not_readable_by_calls((uintptr_t)page);
    check_not_writable_by_calls((uintptr_t)page);
}

static void read_into_text(void)
{
    char before = peek(read_into_text);

    CHECK_ERROR(syscall(SYS_read, open_data(O_RDONLY), read_into_text, 4), EFAULT);
    CHECK_ERROR(syscall(SYS_pipe, read_into_text), EFAULT);
    CHECK_EQUAL(peek(read_into_text), before);
}

static void strings_at_the_edge_of_a_mapping(void)
{
    char *end = map_before_hole(1) + PAGE;
    char *name = memcpy(end - sizeof DATA_FILE, DATA_FILE, sizeof DATA_FILE);
    char *arguments[] = {name, NULL};

    CHECK(open(name, O_RDONLY) >= 0);
    end[-1] = 'x';
    CHECK_ERROR(open(name, O_RDONLY), EFAULT);
    CHECK_ERROR(execve(program_path, arguments, NULL), EFAULT);
}

static void strings_that_are_too_long(void)
{
    char *text = memset(map_pages(128, MAP_PRIVATE), 'x', 128 * PAGE - 1);
    char *arguments[] = {text, NULL};

    CHECK_ERROR(open(text, O_RDONLY), ENAMETOOLONG);
    CHECK_ERROR(execve(program_path, arguments, NULL), E2BIG);
}

static void a_buffer_that_runs_out_gives_a_short_count(void)
{
    int fd = open_data(O_RDWR);
    char *page = map_before_hole(1);

    CHECK_EQUAL(read(fd, page, 2 * PAGE), PAGE);
    CHECK(pages_hold(page, 1, DATA_SEED));
    CHECK_EQUAL(write(fd, page, 2 * PAGE), PAGE);
    CHECK(data_holds(fd, 1, DATA_SEED) && data_holds(fd, 2, DATA_SEED + 2));
}

static void a_failed_read_consumes_nothing(void)
{
    struct gate channel = gate_new();
    int fd = open_data(O_RDONLY);

    gate_open(channel);
    close(channel.ends[1]);
    CHECK_ERROR(syscall(SYS_read, channel.ends[0], NULL, 1), EFAULT);
    gate_wait(channel);
    CHECK_ERROR(syscall(SYS_read, fd, NULL, 1), EFAULT);
    CHECK_EQUAL(lseek(fd, 0, SEEK_CUR), 0);
}

static void numbers_out_of_range(void)
{
    static const long numbers[] = {-2, 999, 65536, INT32_MAX, INT32_MIN};

    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        CHECK_ERROR(syscall(numbers[i]), ENOSYS);
        CHECK_ERROR(syscall(SYS_close, numbers[i]), EBADF);
        CHECK_ERROR(syscall(SYS_dup, numbers[i]), EBADF);
        CHECK_ERROR(syscall(SYS_kill, getpid(), numbers[i]), EINVAL);
        CHECK_ERROR(syscall(SYS_ugetrlimit, numbers[i], NULL), EINVAL);
        CHECK_ERROR(syscall(SYS_rt_sigaction, numbers[i], NULL, NULL, 8), EINVAL);
    }
    CHECK_ERROR(dup2(1, INT32_MAX), EBADF);
}

static char *volatile last_fault;

static void unprotect(int signal, siginfo_t *info, void *context)
{
    (void)signal, (void)context;
    last_fault = info->si_addr;
    mprotect((void *)((uintptr_t)info->si_addr & -PAGE), PAGE, READ_WRITE);
}

static void a_handler_repairs_the_fault(void)
{
    struct sigaction action = {.sa_sigaction = unprotect, .sa_flags = SA_SIGINFO};
    char *start = map_pages(100, MAP_PRIVATE);

    CHECK_EQUAL(sigaction(SIGSEGV, &action, NULL), 0);
    CHECK_EQUAL(mprotect(start, 100 * PAGE, PROT_NONE), 0);
    fill_pages(start, 100, 1);
    CHECK_EQUAL(last_fault, start + 99 * PAGE);
    CHECK(pages_hold(start, 100, 1));
}

CASES(CASE(forbidden_addresses_are_fatal), CASE(forbidden_addresses_in_calls),
      CASE(protected_pages_in_calls), CASE(read_into_text), CASE(strings_at_the_edge_of_a_mapping),
      CASE(strings_that_are_too_long), CASE(a_buffer_that_runs_out_gives_a_short_count),
      CASE(a_failed_read_consumes_nothing), CASE(numbers_out_of_range),
      CASE(a_handler_repairs_the_fault));
