/* A function for each rule of the grammar in syntax.h. Each takes the text where its part starts.
 */
#include "user/sh/execute.h"

#include "user/lib/program.h"
#include "user/lib/syscall.h"
#include "user/sh/command.h"
#include "user/sh/jobs.h"
#include "user/sh/shell.h"
#include "user/sh/syntax.h"

#define NO_PIPE (-1)

static void close_pipe(int end)
{
    if (end != NO_PIPE)
        close(end);
}

static void connect_pipe(int end, int descriptor)
{
    if (end != NO_PIPE)
        dup2(end, descriptor);
    close_pipe(end);
}

static struct job *create_job(bool background, const char *text, enum token_kind end)
{
    return job_create(background, text, (size_t)(token_find(text, end).start - text));
}

static int start_pipeline(const char *text, bool background)
{
    struct job *job = create_job(background, text, TOKEN_AND);
    int input = NO_PIPE;

    for (bool more = true; more;) {
        struct token end = token_find(text, TOKEN_PIPE);
        int output[2] = {NO_PIPE, NO_PIPE};

        more = end.kind == TOKEN_PIPE;
        int result = more ? pipe(output) : 0;
        if (result >= 0)
            result = job_fork(job);
        if (result == 0) {
            close_pipe(output[0]);
            connect_pipe(input, STDIN);
            connect_pipe(output[1], STDOUT);
            command_exec(text);
        }
        if (result < 0) {
            job_abandon(job, result);
            more = false;
        }
        close_pipe(input);
        close_pipe(output[1]);
        input = output[0];
        text = token_after_newlines(end.end).start;
    }
    close_pipe(input);
    return job_finish(job);
}

static int run_untimed(const char *text)
{
    if (token_find(text, TOKEN_PIPE).kind != TOKEN_PIPE && command_is_builtin(text))
        return command_run_builtin(text);
    return start_pipeline(text, false);
}

/* A `time` without a command is left to the builtin of that name, which explains itself. */
static bool is_timed(const char *text)
{
    struct token first = token_at(text), second = token_at(first.end);

    return token_is(first, "time") && second.kind < TOKEN_PIPE && !token_is(second, "--help");
}

static int run_pipeline(const char *text)
{
    if (!is_timed(text))
        return run_untimed(text);

    uint64_t start = clock_ns(CLOCK_MONOTONIC);
    jobs_cost = (struct cost){0};
    int status = run_untimed(token_at(text).end);
    jobs_cost.elapsed_ns = clock_ns(CLOCK_MONOTONIC) - start;
    cost_print(STDERR, "time", &jobs_cost);
    return status;
}

static void run_list(const char *text)
{
    for (bool wanted = true; !shell.interrupted;) {
        struct token end = token_find(text, TOKEN_AND);

        if (wanted)
            shell.status = run_pipeline(text);
        if (end.kind != TOKEN_AND && end.kind != TOKEN_OR)
            return;
        wanted = (end.kind == TOKEN_AND) == (shell.status == 0);
        text = token_after_newlines(end.end).start;
    }
}

/* Anything more than a plain pipeline needs a copy of the shell to see it through. */
static int start_list(const char *text)
{
    if (token_find(text, TOKEN_AND).kind == TOKEN_BACKGROUND && !is_timed(text))
        return start_pipeline(text, true);

    struct job *job = create_job(true, text, TOKEN_BACKGROUND);
    int pid = job_fork(job);
    if (pid == 0) {
        run_list(text);
        exit(shell.status);
    }
    if (pid < 0)
        job_abandon(job, pid);
    return job_finish(job);
}

void execute(const char *line)
{
    struct token first = token_after_newlines(line);

    while (first.kind != TOKEN_END && !shell.interrupted) {
        struct token end = token_find(first.start, TOKEN_BACKGROUND);

        jobs_reap();
        if (end.kind == TOKEN_BACKGROUND)
            shell.status = start_list(first.start);
        else
            run_list(first.start);
        first = token_after_newlines(end.end);
    }
}
