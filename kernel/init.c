#include "kernel/init.h"

#include "drivers/link.h"
#include "kernel/base/log.h"
#include "kernel/configure.h"
#include "kernel/fs/fs.h"
#include "kernel/fs/hostio.h"
#include "kernel/fs/hostrequest.h"
#include "kernel/fs/terminal.h"
#include "kernel/process/exec.h"
#include "kernel/process/signal.h"
#include "kernel/syscall/upcalls.h"
#include "lib/string.h"
#include "mm/buffering/buffering.h"
#include "mm/load/daemon.h"
#include "mm/observe/audit.h"
#include "mm/observe/probe.h"
#include "mm/observe/stats.h"
#include "mm/observe/trace.h"
#include "mm/watch/record.h"

#define ENVIRONMENT "PATH=/\0HOME=/"

static struct process *init;
static struct arguments command;

/* The host's command if there is one, or else the shell. */
static void choose_command(void)
{
    char shell[sizeof settings.init + 16];
    const char *words = shell;
    size_t size = format(shell, sizeof shell, *settings.init ? "sh%c-i%c-c%c%s" : "sh", 0, 0, 0,
                         settings.init) +
                  1;
    struct node file;

    if (link_wants(LINK_BATCH)) {
        if (fs_look_up(LINK_COMMAND_FILE, &file) || !file.object->size)
            log_and_stop(STATUS_FAILED, "the boot modules hold no command");
        words = kernel_address(file.object->offset);
        size = file.object->size;
    }
    command = (struct arguments){.size = size + sizeof ENVIRONMENT, .envc = 2};
    command.strings = command.size <= ARGUMENTS_MAX ? heap_alloc(command.size) : NULL;
    if (!command.strings)
        log_and_stop(STATUS_NOT_RUNNABLE, "the command's arguments are too long");
    memcpy(command.strings, words, size);
    memcpy(command.strings + size, ENVIRONMENT, sizeof ENVIRONMENT);
    command.strings[size - 1] = '\0';
    for (size_t i = 0; i < size; i++)
        command.argc += !command.strings[i];
}

static int open_standard_streams(void)
{
    bool batch = link_wants(LINK_BATCH);

    for (uint32_t i = 0; i < 3; i++) {
        const struct node node = {.kind = batch ? hostio_kind(i) : &terminal_kind,
                                  .inode = 8 + i * batch};
        int descriptor = descriptor_open(&node, !batch ? O_RDWR : i ? O_WRONLY : O_RDONLY);

        if (descriptor < 0)
            return descriptor;
    }
    return 0;
}

/* Runs in the first program's process, which enters user mode when this returns. */
static void exec_command(void)
{
    const char *name = command.strings;
    int error = open_standard_streams();

    record_init();
    if (!error)
        error = exec(name, &command);
    if (error == -ENOENT || error == -ENAMETOOLONG)
        log_and_stop(STATUS_NOT_FOUND, "%s: command not found", name);
    if (error == -ENOEXEC) /* exec has said why */
        link_power_off(STATUS_NOT_RUNNABLE);
    if (error)
        log_and_stop(STATUS_NOT_RUNNABLE, "%s: %s", name,
                     error == -EACCES ? "not a regular file" : "the kernel is out of memory");
}

/* Reaps orphans meanwhile. Returns the status that a shell would give. */
static int wait_for(int first)
{
    struct exit_report report;
    int pid;

    while ((pid = process_wait(-1, true, &report)) != first)
        if (pid < 0)
            return 0; /* interrupted by init_power_off() */
    return report.wait_status & 0x7f ? 128 + (report.wait_status & 0x7f) : report.wait_status >> 8;
}

/* Ends every process and removes every file. Nothing at all should be left after that. */
static void wind_down(uint32_t allocations_at_start)
{
    struct exit_report report;

    current->interrupted = false;
    do
        sys_kill(-1, SIGKILL);
    while (process_wait(-1, true, &report) > 0);
    host_request_send_files();
    uint32_t problems = audit();
    allocations_at_start -= fs_remove_all();
    for (uint32_t n = 0; frame_table.busy || frame_table.taken; n = (n + 1) % frame_table.capacity)
        if (frame_is_held(&frame_table.frames[n]))
            frame_wait(&frame_table.frames[n]);
    if (problems + audit() + audit_leaks(allocations_at_start))
        panic("the audit at power-off found the problems above");
}

static void init_main(void)
{
    trace_init();
    probe_init();
    choose_command();
    host_request_read();
    frames_set_count(settings.frames);
    configure_start();
    process_rename("init");
    process_spawn("pool", true, pool_daemon);
    process_spawn("cleaner", true, cleaner_daemon);
    process_spawn("load", true, load_daemon);

    uint32_t allocations = heap_allocations();
    uint32_t first = process_spawn("init", false, exec_command)->task.pid;
    configure_apply();
    if (link_wants(LINK_BATCH))
        hostio_listen();
    else
        terminal_listen(first);
    link_send(LINK_READY, NULL, 0);

    int status = wait_for((int)first);
    struct vm_stats stats;
    stats_gather(&stats);
    record_flush();
    trace_stop();
    wind_down(allocations);
    stats_send(&stats);
    link_power_off(status);
}

void init_start(void)
{
    init = process_spawn("init", true, init_main);
}

void init_power_off(void)
{
    init->task.interrupted = true;
    sched_wake(&init->task);
}
