#include "user/lib/program.h"

#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

const char *program_name;
char **environ;

int main(int argc, char **argv);

/* The kernel leaves argc on the stack, then argv and the environment, each ended by NULL. */
__attribute__((used)) static void start(long *stack)
{
    int argc = stack[0];
    char **argv = (char **)&stack[1];

    program_name = argc ? argv[0] : "";
    for (const char *slash; (slash = strchr(program_name, '/'));)
        program_name = slash + 1;
    environ = &argv[argc + 1];
    exit(main(argc, argv));
}

/* A zero frame pointer ends a backtrace. The ABI wants ESP to be a multiple of 16 at a call. */
__attribute__((naked)) void _start(void) // NOLINT(bugprone-reserved-identifier)
{
    __asm__("xor %ebp, %ebp; mov %esp, %eax; and $-16, %esp; sub $12, %esp; push %eax; call start");
}

void exit(int status)
{
    int error = flush();

    if (error && !status) {
        warn("cannot write the output: %s", error_text(error));
        status = EXIT_FAILED;
    }
    for (;;)
        syscall(SYS_exit_group, status);
}

static void vwarn(const char *pattern, va_list arguments)
{
    char message[512];

    vformat(message, sizeof message, pattern, arguments);
    dprintf(STDERR, "%s: %s\n", program_name, make_printable(message));
}

void warn(const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    vwarn(pattern, arguments);
    va_end(arguments);
}

void die(int status, const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    vwarn(pattern, arguments);
    va_end(arguments);
    exit(status);
}

const char *error_text(int error)
{
    static const char *const texts[] = {
        [EPERM] = "not permitted",
        [ENOENT] = "no such file",
        [ESRCH] = "no such process",
        [EINTR] = "interrupted",
        [EIO] = "input/output error",
        [E2BIG] = "too many arguments",
        [ENOEXEC] = "not a static i386 program",
        [EBADF] = "bad file descriptor",
        [ECHILD] = "no such child",
        [EAGAIN] = "a system limit was reached",
        [ENOMEM] = "out of memory",
        [EACCES] = "permission denied",
        [EFAULT] = "bad address",
        [EBUSY] = "busy",
        [ENOTDIR] = "not a folder",
        [EISDIR] = "is a folder",
        [EINVAL] = "invalid argument",
        [EMFILE] = "too many open files",
        [ENOTTY] = "not a terminal",
        [EFBIG] = "the file is too large",
        [ENOSPC] = "no space left",
        [EEXIST] = "it exists already",
        [ETXTBSY] = "a program can't run while its file is open for writing",
        [ENOTEMPTY] = "the folder is not empty",
        [ELOOP] = "too many symbolic links",
        [EPIPE] = "broken pipe",
        [ENAMETOOLONG] = "name too long",
        [ENOSYS] = "needs the Faultline kernel",
    };
    static char number[20];
    unsigned index = -(unsigned)error;

    if (index < COUNT_OF(texts) && texts[index])
        return texts[index];
    format(number, sizeof number, "error %u", index);
    return number;
}

int check(int result, const char *what)
{
    if (result < 0)
        die(EXIT_FAILED, "%s: %s", what, error_text(result));
    return result;
}

void exec_command(char *const *arguments)
{
    char in_root[256] = "/";
    int error = -ENOENT;

    /* A plain name is looked for among the programs first, and then in the working folder. */
    if (!strchr(arguments[0], '/') && strlen(arguments[0]) + 1 < sizeof in_root) {
        memcpy(in_root + 1, arguments[0], strlen(arguments[0]));
        error = execve(in_root, arguments, environ);
    }
    if (error == -ENOENT || error == -EACCES)
        error = execve(arguments[0], arguments, environ);
    if (error == -ENOENT)
        die(EXIT_NOT_FOUND, "%s: command not found; ls / lists the programs", arguments[0]);
    die(EXIT_NOT_RUNNABLE, "%s: cannot run: %s", arguments[0], error_text(error));
}

int exit_status_of(int wait_status)
{
    int signal_number = wait_status & 0x7f;

    return signal_number ? EXIT_SIGNAL + signal_number : wait_status >> 8 & 0xff;
}
