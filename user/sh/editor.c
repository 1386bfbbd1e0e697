/*
 * The line editor. A line stays on one row and scrolls sideways, because terminals disagree on
 * what happens at the right margin. The cursor only moves relative to where it is, so output that
 * didn't end with a newline is never overwritten.
 */
#include "user/sh/editor.h"

#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/monitor.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/lib/terminal.h"
#include "user/sh/complete.h"
#include "user/sh/history.h"
#include "user/sh/jobs.h"
#include "user/sh/shell.h"

struct editor {
    const char *prompt;
    char *line;
    size_t size, length, cursor;
    size_t width, scroll; /* `width` characters show, from index `scroll` */
    size_t column;        /* of the terminal's cursor, counted from the prompt's end */
    unsigned age;         /* of the history's line on show, or 0 */
    char *draft;          /* what was being typed before the history was called up */
    bool overflowed;
};

static void move_left(size_t columns)
{
    if (columns)
        printf("\033[%zuD", columns);
}

static void print_part(const struct editor *editor, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++)
        putchar(editor->line[i] >= ' ' && editor->line[i] <= '~' ? editor->line[i] : '?');
}

static void redraw(struct editor *editor)
{
    if (editor->cursor < editor->scroll || editor->cursor > editor->scroll + editor->width ||
        editor->length <= editor->width)
        editor->scroll = editor->cursor > editor->width ? editor->cursor - editor->width / 2 : 0;

    size_t end = MIN(editor->length, editor->scroll + editor->width);
    move_left(editor->column);
    print_part(editor, editor->scroll, end);
    printf("\033[K");
    move_left(end - editor->cursor);
    editor->column = editor->cursor - editor->scroll;
}

static void start_row(struct editor *editor)
{
    printf("%s", editor->prompt);
    editor->column = 0;
}

/* Leaves the whole line on the screen, even if that takes several rows. */
static void end_row(struct editor *editor, const char *mark)
{
    if (editor->scroll || editor->cursor != editor->length) {
        move_left(editor->column);
        print_part(editor, 0, editor->length);
    }
    printf("%s\n", mark);
}

static void insert(struct editor *editor, char character)
{
    char *at = &editor->line[editor->cursor];

    if (editor->length + 1 == editor->size) {
        editor->overflowed = true;
        return;
    }
    memmove(at + 1, at, ++editor->length - editor->cursor++);
    *at = character;
}

static void erase(struct editor *editor, size_t from, size_t to)
{
    memmove(&editor->line[from], &editor->line[to], editor->length - to + 1);
    editor->length -= to - from;
    editor->cursor = from;
    if (!editor->length)
        editor->overflowed = false;
}

/* Where the characters before `end` stop being (or not being) among `set`. */
static size_t span_back(const struct editor *editor, size_t end, const char *set, bool among)
{
    while (end && (strchr(set, editor->line[end - 1]) != NULL) == among)
        end--;
    return end;
}

static void recall(struct editor *editor, unsigned age)
{
    const char *text = age ? history_get(age) : editor->draft;

    if (!text)
        return;
    if (!editor->age) {
        free(editor->draft);
        editor->draft = memcpy(allocate(editor->length + 1), editor->line, editor->length + 1);
    }
    erase(editor, 0, editor->length);
    while (*text)
        insert(editor, *text++);
    editor->age = age;
}

/* Adds as much as the names that fit have in common, and lists them if that is nothing. */
static void complete(struct editor *editor)
{
    size_t start = span_back(editor, editor->cursor, " ;&|<>/", false);
    size_t word = span_back(editor, start, " ;&|<>", false), typed = editor->cursor - start;
    struct name *names = completions(&editor->line[word], start - word, typed);

    if (!names)
        return;

    size_t common = completions_common_length(names);
    for (size_t i = typed; i < common; i++) {
        if (strchr(" \t;&|<>()`'\"\\$#", names->text[i]))
            insert(editor, '\\');
        insert(editor, names->text[i]);
    }
    if (!names->next && names->text[common - 1] != '/') {
        insert(editor, ' ');
    } else if (names->next && common == typed) {
        end_row(editor, "");
        names_print(names);
        start_row(editor);
    }
    names_free(names);
}

static void edit(struct editor *editor, int key)
{
    size_t cursor = editor->cursor;
    size_t left = cursor ? cursor - 1 : 0, right = MIN(cursor + 1, editor->length);

    if (key == KEY_LEFT || key == CONTROL('B'))
        editor->cursor = left;
    else if (key == KEY_RIGHT || key == CONTROL('F'))
        editor->cursor = right;
    else if (key == KEY_HOME || key == CONTROL('A'))
        editor->cursor = 0;
    else if (key == KEY_END || key == CONTROL('E'))
        editor->cursor = editor->length;
    else if (key == KEY_BACKSPACE || key == CONTROL('H'))
        erase(editor, left, cursor);
    else if (key == KEY_DELETE || key == CONTROL('D'))
        erase(editor, cursor, right);
    else if (key == CONTROL('U'))
        erase(editor, 0, cursor);
    else if (key == CONTROL('K'))
        erase(editor, cursor, editor->length);
    else if (key == CONTROL('W'))
        erase(editor, span_back(editor, span_back(editor, cursor, " ", true), " ", false), cursor);
    else if (key == KEY_UP || key == CONTROL('P'))
        recall(editor, editor->age + 1);
    else if ((key == KEY_DOWN || key == CONTROL('N')) && editor->age)
        recall(editor, editor->age - 1);
    else if (key == '\t')
        complete(editor);
    else if (key >= ' ' && key < KEY_UP)
        insert(editor, (char)key);
}

static void handle_key(struct editor *editor, int key)
{
    size_t old_length = editor->length;
    bool at_end = editor->cursor == editor->length;

    if (key == CONTROL('L')) {
        printf("\033[H\033[2J");
        start_row(editor);
    } else if (key == KEY_INTERRUPTED && jobs_reap()) {
        printf("\r\033[K");
        jobs_report();
        start_row(editor);
    } else {
        edit(editor, key);
    }

    /* Plain typing is only echoed, which keeps a serial log readable. */
    if (at_end && key >= ' ' && key < KEY_BACKSPACE && editor->column < editor->width) {
        print_part(editor, old_length, editor->length);
        editor->column += editor->length - old_length;
    } else {
        redraw(editor);
    }
}

static enum input read_keys(struct editor *editor)
{
    for (;;) {
        flush();

        int key = terminal_key();
        if (key == '\n' || key == '\r')
            return editor->overflowed ? INPUT_TOO_LONG : INPUT_LINE;
        if (key == CONTROL('C') || shell.interrupted)
            return INPUT_CANCELLED;
        if (key == KEY_NONE || (key == CONTROL('D') && !editor->length))
            return INPUT_END;
        handle_key(editor, key);
    }
}

/* Its only effect is to interrupt the read, so that a job's end is reported at once. */
static void wake_up(int signal_number)
{
    (void)signal_number;
}

enum input edit_line(const char *prompt, char *line, size_t size)
{
    struct editor editor = {
        .prompt = prompt,
        .line = line,
        .size = size,
        .width = terminal_columns() - strlen(prompt) - 1,
    };

    *line = '\0';
    terminal_raw(0);
    signal(SIGCHLD, (uintptr_t)wake_up);
    jobs_reap();
    jobs_report();
    start_row(&editor);

    /* A key must not wait for the swap device. A command, though, gets all the frames. */
    lock_program();
    enum input input = read_keys(&editor);
    syscall(SYS_munlockall);

    signal(SIGCHLD, SIG_DFL);
    terminal_restore();
    end_row(&editor, input == INPUT_CANCELLED ? "^C" : "");
    if (input == INPUT_LINE)
        history_add(line);
    free(editor.draft);
    return input;
}
