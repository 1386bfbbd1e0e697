#include "user/sh/command.h"

#include "lib/string.h"
#include "user/lib/kill.h"
#include "user/lib/malloc.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/sh/builtins.h"
#include "user/sh/jobs.h"
#include "user/sh/syntax.h"

/* The first word at or after `text` that isn't a redirection's file; or the closing operator. */
static struct token next_argument(const char *text)
{
    struct token token = token_at(text);

    while (token.kind == TOKEN_REDIRECT)
        token = token_at(token_at(token.end).end);
    return token;
}

static char **expand_arguments(const char *text)
{
    struct token first = next_argument(text);
    size_t count = 0;

    for (struct token word = first; word.kind == TOKEN_WORD; word = next_argument(word.end))
        count++;

    char **arguments = allocate((count + 1) * sizeof *arguments), **next = arguments;
    for (struct token word = first; word.kind == TOKEN_WORD; word = next_argument(word.end))
        *next++ = token_expand(word);
    *next = NULL;
    return arguments;
}

static void free_arguments(char **arguments)
{
    for (char **next = arguments; *next; next++)
        free(*next);
    free(arguments);
}

static bool is_standard_descriptor(char digit)
{
    return digit >= '0' && digit <= '0' + STDERR;
}

/* Returns a negative errno if it fails. */
static int redirect(struct token arrow, const char *target)
{
    int descriptor = arrow.end[-1] == '<' ? STDIN : STDOUT;

    if (*arrow.start != '<' && *arrow.start != '>') {
        if (!is_standard_descriptor(*arrow.start))
            return -EBADF;
        descriptor = *arrow.start++ - '0';
    }
    if (token_is(arrow, ">&"))
        return is_standard_descriptor(*target) && !target[1] ? dup2(*target - '0', descriptor)
                                                             : -EBADF;

    int writing = O_WRONLY | O_CREAT | (token_is(arrow, ">>") ? O_APPEND : O_TRUNC);
    int file = open(target, token_is(arrow, "<") ? O_RDONLY : writing);
    if (file >= 0 && file != descriptor) {
        dup2(file, descriptor);
        close(file);
    }
    return file;
}

static bool redirect_all(const char *text)
{
    for (struct token token = token_at(text); token.kind < TOKEN_PIPE;
         token = token_at(token.end)) {
        if (token.kind != TOKEN_REDIRECT)
            continue;

        char *target = token_expand(token_at(token.end));
        int result = redirect(token, target);
        if (result < 0)
            warn("%.*s %s: %s", (int)(token.end - token.start), token.start, target,
                 error_text(result));
        free(target);
        if (result < 0)
            return false;
    }
    return true;
}

bool command_is_builtin(const char *text)
{
    char **arguments = expand_arguments(text);
    bool found = *arguments && builtin_find(*arguments);

    free_arguments(arguments);
    return found;
}

static bool kills_a_job(char **arguments)
{
    if (!*arguments || strcmp(*arguments, "kill") != 0)
        return false;
    while (*arguments && **arguments != '%')
        arguments++;
    return *arguments;
}

/* Returns only from a builtin, a failed redirection or a command without words. */
static int run(const char *text)
{
    if (!redirect_all(text))
        return EXIT_FAILED;

    char **arguments = expand_arguments(text);
    const struct builtin *builtin = *arguments ? builtin_find(*arguments) : NULL;
    if (kills_a_job(arguments))
        exit(kill_command(arguments, jobs_signal));
    if (*arguments && !builtin)
        exec_command(arguments);

    int status = builtin ? builtin_run(builtin, arguments + 1) : 0;
    free_arguments(arguments);
    return status;
}

int command_run_builtin(const char *text)
{
    int saved[STDERR + 1];

    for (int descriptor = STDIN; descriptor <= STDERR; descriptor++)
        saved[descriptor] = syscall(SYS_fcntl64, descriptor, F_DUPFD, STDERR + 1);

    int status = run(text), error = flush();
    for (int descriptor = STDIN; descriptor <= STDERR; descriptor++) {
        dup2(saved[descriptor], descriptor);
        close(saved[descriptor]);
    }
    if (error)
        warn("cannot write the output: %s", error_text(error));
    return error ? EXIT_FAILED : status;
}

void command_exec(const char *text)
{
    exit(run(text));
}
