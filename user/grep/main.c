#include "lib/string.h"
#include "user/grep/pattern.h"
#include "user/lib/input.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define EXIT_NO_MATCH 1

static struct pattern_options pattern_options;
static bool inverted, counts, numbers, quiet, shows_names, any_selected;
static uint64_t lines_after;
static struct pattern *pattern;

static const struct usage usage = {
    .operands = "PATTERN [FILE...]",
    .about = "Print the lines that match, from the files or standard input. A pattern can have\n"
             ". [a-z] [^a-z] * ^ $ and \\+ \\? \\|. The status is 1 if no line was selected.",
    .options =
        (const struct option[]){
            {"extended-regexp", 'E', NULL, "write + ? | without a backslash",
             .flag = &pattern_options.extended},
            {"fixed-strings", 'F', NULL, "the pattern is plain text",
             .flag = &pattern_options.fixed},
            {"ignore-case", 'i', NULL, "let a match A", .flag = &pattern_options.ignores_case},
            {"invert-match", 'v', NULL, "select the lines that don't match", .flag = &inverted},
            {"after-context", 'A', "N", "also print N lines after each", .number = &lines_after,
             .kind = QUANTITY_COUNT},
            {"line-number", 'n', NULL, "number the lines", .flag = &numbers},
            {"count", 'c', NULL, "only count them", .flag = &counts},
            {"quiet", 'q', NULL, "print nothing, and stop at the first", .flag = &quiet},
            {0},
        },
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
};

struct search {
    const char *path;
    uint64_t number, selected;
    uint64_t last_printed, last_wanted; /* numbers of lines */
};

static void print_line(struct search *search, char mark, const char *line, size_t size)
{
    static bool any_printed;

    if (lines_after && any_printed &&
        (!search->last_printed || search->last_printed + 1 < search->number))
        puts("--");
    if (shows_names)
        printf("%s%c", search->path, mark);
    if (numbers)
        printf("%llu%c", search->number, mark);
    for (size_t i = 0; i < size; i++)
        putchar(line[i]);
    putchar('\n');
    search->last_printed = search->number;
    any_printed = true;
}

static void examine(struct search *search, const char *line, size_t size)
{
    bool selected = pattern_matches(pattern, line, size) != inverted;

    search->number++;
    if (selected) {
        if (quiet)
            exit(0);
        any_selected = true;
        search->selected++;
        search->last_wanted = search->number + lines_after;
    }
    if (!counts && search->number <= search->last_wanted)
        print_line(search, selected ? ':' : '-', line, size);
}

static int search_file(int descriptor, const char *path)
{
    static char buffer[PAGE_SIZE], *line;
    static size_t capacity;
    struct search search = {.path = path};
    size_t length = 0;
    int size;

    while ((size = read(descriptor, buffer, sizeof buffer)) > 0) {
        if (capacity - length < (size_t)size) {
            char *longer = memcpy(allocate(capacity = 2 * (length + size)), line, length);

            free(line);
            line = longer;
        }
        for (const char *next = buffer; next < buffer + size; next++) {
            if (*next == '\n')
                examine(&search, line, length);
            line[length] = *next;
            length = *next == '\n' ? 0 : length + 1;
        }
    }
    if (length)
        examine(&search, line, length);
    if (counts && !quiet)
        printf("%s%s%llu\n", shows_names ? path : "", shows_names ? ":" : "", search.selected);
    return size;
}

int main(int argc, char **argv)
{
    (void)argc;
    shows_names = parse_options(&usage, argv) > 2;
    pattern = pattern_compile(argv[0], pattern_options);
    if (!read_inputs(argv + 1, search_file))
        return EXIT_USAGE;
    return any_selected ? 0 : EXIT_NO_MATCH;
}
