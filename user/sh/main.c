/* Reads command lines and runs them. shell.h says what the other files do. */
#include "lib/string.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/sh/editor.h"
#include "user/sh/execute.h"
#include "user/sh/history.h"
#include "user/sh/jobs.h"
#include "user/sh/shell.h"
#include "user/sh/syntax.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf" /* some editors start a UTF-8 file with it */

struct shell shell;

/* A script is the rest of `script_text` if there is one, and otherwise of `script_file`. */
static const char *script_text;
static int script_file = STDIN;
static unsigned line_number;
static bool stay;

static const struct usage usage = {
    .operands = "[FILE]",
    .about = "Run commands from the terminal, a file or standard input. The command `help`\n"
             "describes the language.",
    .options =
        (const struct option[]){
            {"command", 'c', "TEXT", "run these commands instead", .text = &script_text},
            {"interactive", 'i', NULL, "with -c on a terminal: run TEXT as if typed, and stay",
             .flag = &stay},
            {0},
        },
    .max_operands = 1,
};

static const char greeting[] =
    "Welcome to Faultline. Three things to try:\n"
    "  explain echo hi       follow each page fault of a small program\n"
    "  thrash                run a program that is larger than memory\n"
    "  vmctl frames=180 policy=fifo load=off\n"
    "  thrash -n 10 -s 192K -p random -d 600s >/dev/null & vmtop\n"
    "                        with these two lines, watch ten jobs thrash; press l\n"
    "                        to switch load control on, and q to leave\n"
    "Type help for more, and poweroff to leave.";

/* A byte at a time, so that a command which reads standard input gets the lines after its own. */
static bool read_script_byte(char *byte)
{
    if (!script_text)
        return check(read(script_file, byte, 1), "cannot read the script");
    *byte = *script_text;
    script_text += *byte != '\0';
    return *byte;
}

static enum input read_script_line(char *line, size_t size)
{
    size_t length = 0;
    char byte = 0;
    bool more;

    line_number++;
    while ((more = read_script_byte(&byte)) && byte != '\n') {
        if (!byte)
            die(EXIT_USAGE, "line %u: this is not a text file", line_number);
        if (length + 1 == size)
            return INPUT_TOO_LONG;
        line[length++] = byte;
        if (line_number == 1 && length == 3 && !memcmp(line, BYTE_ORDER_MARK, length))
            length = 0;
    }
    line[length] = '\0';
    return more || length ? INPUT_LINE : INPUT_END;
}

/* With -i, the lines of -c come before the keyboard's. */
static enum input read_line(const char *prompt, char *line, size_t size)
{
    if (!shell.interactive)
        return read_script_line(line, size);
    if (!script_text || !*script_text)
        return edit_line(prompt, line, size);

    enum input input = read_script_line(line, size);
    if (input != INPUT_LINE) {
        script_text = NULL;
        return input;
    }
    printf("%s", prompt);
    print_printable(line);
    putchar('\n');
    history_add(line);
    return input;
}

/* A person can try again. A script stops, since its later lines may depend on this one. */
static enum input refuse(const char *problem)
{
    if (!shell.interactive)
        die(EXIT_USAGE, "line %u: %s", line_number, problem);
    warn("%s", problem);
    shell.status = EXIT_USAGE;
    return INPUT_CANCELLED;
}

static enum input refuse_token(struct token token)
{
    char problem[80];

    if (token.kind == TOKEN_END || token.kind == TOKEN_NEWLINE)
        return refuse("syntax error: a redirection needs a file name");
    format(problem, sizeof problem, "syntax error: unexpected '%.*s'%s",
           (int)(token.end - token.start), token.start,
           token.kind == TOKEN_UNSUPPORTED ? "; this shell has no subshells" : "");
    return refuse(problem);
}

/* Reads lines until they make a whole command. Only INPUT_LINE leaves something to run. */
static enum input read_command(char line[LINE_SIZE])
{
    for (size_t length = 0;; line[length++] = '\n') {
        enum input input = INPUT_TOO_LONG;
        struct token culprit;

        if (length < LINE_SIZE)
            input = read_line(length ? "> " : "$ ", line + length, LINE_SIZE - length);
        if (input == INPUT_TOO_LONG)
            return refuse("the line is too long: the limit is 4095 characters");
        if (input == INPUT_END && length)
            return refuse("syntax error: the input ends inside a quote or a command");
        if (input != INPUT_LINE)
            return input;

        enum syntax syntax = syntax_check(line, &culprit);
        if (syntax != SYNTAX_UNFINISHED)
            return syntax == SYNTAX_GOOD ? INPUT_LINE : refuse_token(culprit);
        length = strlen(line);
    }
}

static void open_script(const char *path)
{
    if (script_text)
        die(EXIT_USAGE, "unexpected '%s' after -c; put the commands in quotes", path);
    script_file = open(path, O_RDONLY | O_CLOEXEC);
    if (script_file < 0)
        die(EXIT_NOT_FOUND, "%s: %s", path, error_text(script_file));
}

int main(int argc, char **argv)
{
    static char line[LINE_SIZE];

    shell.pid = getpid();
    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);
    argc = parse_options(&usage, argv);
    if (argc)
        open_script(argv[0]);
    if (!argc && (stay || !script_text) && isatty(STDIN) && isatty(STDOUT)) {
        jobs_take_terminal();
        puts(greeting);
    }

    for (enum input input; (input = read_command(line)) != INPUT_END;) {
        if (input == INPUT_LINE)
            execute(line);
        shell.interrupted = false;
    }
    return shell.status;
}
