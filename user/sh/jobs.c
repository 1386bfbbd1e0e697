#include "user/sh/jobs.h"

#include "lib/list.h"
#include "lib/macros.h"
#include "lib/quantity.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/lib/terminal.h"
#include "user/sh/shell.h"

struct job {
    struct list link;
    int group, pid; /* its first process and its last */
    int status;
    unsigned number; /* of a background job: the N of %N */
    unsigned running;
    bool background, has_group, awaited, reported;
    char text[56];
};

struct child {
    struct list link;
    int pid;
    struct job *job;
};

static struct list jobs = LIST_INIT(jobs), children = LIST_INIT(children);
struct cost jobs_cost;

static const int ignored_signals[] = {SIGQUIT, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU};

static void note_interrupt(int signal_number)
{
    (void)signal_number;
    shell.interrupted = true;
}

static void give_terminal(int group)
{
    ioctl(STDIN, TIOCSPGRP, &group);
}

void jobs_take_terminal(void)
{
    shell.interactive = true;
    signal(SIGINT, (uintptr_t)note_interrupt);
    for (size_t i = 0; i < COUNT_OF(ignored_signals); i++)
        signal(ignored_signals[i], SIG_IGN);
    setpgid(0, 0);
    give_terminal(shell.pid);
}

struct job *job_create(bool background, const char *text, size_t length)
{
    struct job *job = allocate(sizeof *job);

    *job = (struct job){.number = background,
                        .background = background,
                        .has_group = shell.interactive,
                        .awaited = !background};
    list_for_each (struct job, other, &jobs, link)
        if (background && other->running)
            job->number = MAX(job->number, other->number + 1);
    while (length && text[length - 1] == ' ')
        length--;
    format(job->text, sizeof job->text, "%.*s", (int)length, text);
    make_printable(job->text);
    list_append(&jobs, &job->link);
    return job;
}

static void job_destroy(struct job *job)
{
    list_remove(&job->link);
    free(job);
}

/* Parent and child both do this, since either may run first. */
static void join_group(struct job *job, int pid)
{
    if (!job->group)
        job->group = pid;
    if (!shell.interactive)
        return;
    setpgid(pid, job->group);
    if (!job->background)
        give_terminal(job->group);
}

static void become_child(struct job *job)
{
    join_group(job, getpid());
    if (shell.interactive) {
        /* SIGTSTP stays ignored: nothing here could continue a stopped job. */
        signal(SIGINT, SIG_DFL);
        signal(SIGQUIT, SIG_DFL);
        signal(SIGTERM, SIG_DFL);
        if (shell.interrupted)
            kill(getpid(), SIGINT);
    }
    if (job->background) {
        /* Otherwise it would compete with the shell for what is typed. */
        close(STDIN);
        open("/dev/null", O_RDONLY);
    }
    shell.interactive = false;
}

int job_fork(struct job *job)
{
    int pid = fork();

    if (pid == 0) {
        become_child(job);
    } else if (pid > 0) {
        struct child *child = allocate(sizeof *child);

        *child = (struct child){.pid = pid, .job = job};
        list_append(&children, &child->link);
        join_group(job, pid);
        job->pid = pid;
        job->running++;
    }
    return pid;
}

static void signal_children(const struct job *job, int signal_number)
{
    list_for_each (struct child, child, &children, link)
        if (child->job == job)
            kill(child->pid, signal_number);
}

void job_abandon(struct job *job, int error)
{
    warn("cannot start %s: %s", job->text, error_text(error));
    signal_children(job, SIGKILL);
    job->background = false;
    job->pid = 0;
    job->status = EXIT_NOT_RUNNABLE;
}

/* Returns what wait4 did. A process that we didn't start is an orphan, and only needs reaping. */
static int reap(int flags)
{
    struct rusage usage = {0};
    int status = 0, pid = wait4(-1, &status, flags, &usage);

    list_for_each (struct child, child, &children, link) {
        if (child->pid != pid)
            continue;
        if (child->job->pid == pid)
            child->job->status = exit_status_of(status);
        if (child->job->awaited)
            cost_add_usage(&jobs_cost, &usage);
        child->job->running--;
        list_remove(&child->link);
        free(child);
        break;
    }
    return pid;
}

/* False if the job is still running, because of Ctrl-C or because it is another shell's. */
static bool await(struct job *job)
{
    while (job->running && !(job->background && shell.interrupted))
        if (reap(0) == -ECHILD)
            break;
    return !job->running;
}

/* Drops the rest of the command line, and ends the row on which the terminal has echoed "^C". */
static int give_up(void)
{
    shell.interrupted = true;
    dprintf(STDERR, "\n");
    return EXIT_SIGNAL + SIGINT;
}

static void retake_terminal(int status)
{
    give_terminal(shell.pid);
    terminal_restore();
    if (status == EXIT_SIGNAL + SIGINT)
        give_up();
    else if (status == EXIT_SIGNAL + SIGTERM || status == EXIT_SIGNAL + SIGABRT)
        warn("ended by signal %d", status - EXIT_SIGNAL);
}

int job_finish(struct job *job)
{
    if (job->background) {
        shell.last_job = job->pid;
        if (shell.interactive)
            dprintf(STDERR, "%%%u [%d] started\n", job->number, job->pid);
        return 0;
    }
    await(job);

    int status = job->status;
    job_destroy(job);
    if (shell.interactive)
        retake_terminal(status);
    return status;
}

int jobs_wait(int pid)
{
    int status = pid ? -ECHILD : 0;

    list_for_each (struct job, job, &jobs, link)
        job->awaited = !pid || job->pid == pid;
    list_for_each (struct job, job, &jobs, link) {
        if (job->awaited && await(job) && pid)
            status = job->status;
        job->awaited = false;
    }
    return shell.interrupted ? give_up() : status;
}

/* A number is used again once its job has ended, so the latest job with it is meant. */
static const struct job *find_job(const char *command, const char *name)
{
    const struct job *found = NULL;
    bool latest = !strcmp(name, "%%");
    uint64_t number = 0;

    if (latest || quantity_parse(QUANTITY_COUNT, name + 1, &number))
        list_for_each (struct job, job, &jobs, link)
            if (job->background && job->pid && (latest || job->number == number))
                found = job;
    if (!found)
        warn("%s: %s: no such job; jobs lists them", command, name);
    return found;
}

int jobs_pid(const char *command, const char *name)
{
    const struct job *job = find_job(command, name);

    return job ? job->pid : -1;
}

int jobs_signal(const char *name, int signal_number)
{
    const struct job *job = find_job("kill", name);

    if (!job)
        return -1;
    if (!job->running) {
        warn("kill: %s: the job has ended", name);
        return -1;
    }
    if (job->has_group)
        kill(-job->group, signal_number);
    else
        signal_children(job, signal_number);
    return 0;
}

bool jobs_reap(void)
{
    while (reap(WNOHANG) > 0)
        continue;
    list_for_each (struct job, job, &jobs, link)
        if (!job->running && !job->reported)
            return true;
    return false;
}

static void report(struct job *job)
{
    if (job->status > EXIT_SIGNAL)
        dprintf(STDERR, "[%d] signal %d: %s\n", job->pid, job->status - EXIT_SIGNAL, job->text);
    else if (job->status)
        dprintf(STDERR, "[%d] status %d: %s\n", job->pid, job->status, job->text);
    else
        dprintf(STDERR, "[%d] done: %s\n", job->pid, job->text);
    job->reported = true;
}

void jobs_report(void)
{
    for (struct list *link = jobs.next; link != &jobs;) {
        struct job *job = container_of(link, struct job, link);

        link = link->next;
        if (!job->running && !job->reported)
            report(job);
        if (job->reported && job->pid != shell.last_job) /* `wait $!` still wants that one */
            job_destroy(job);
    }
}

void jobs_list(void)
{
    jobs_reap();
    list_for_each (struct job, job, &jobs, link) {
        if (!job->running || !job->background)
            continue;
        if (shell.interactive) /* a script finds the pid first on the line */
            printf("%%%u ", job->number);
        printf("[%d] running: %s\n", job->pid, job->text);
    }
}
