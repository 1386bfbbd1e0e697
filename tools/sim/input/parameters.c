#include "tools/sim/input/parameters.h"

#include "lib/macros.h"
#include "tools/sim/input/tally.h"

#define MAX_LINES      4 /* of parameters */
#define MAX_PARAMETERS 6
#define SHORTEST_LIST  5
#define LONGEST_LIST   10000 /* that is counted, to compare with the parameters */

struct outline {
    unsigned lines, items;
    const char *starts[MAX_LINES + 1]; /* of the first lines */
    unsigned widths[MAX_LINES + 1];
    unsigned like_second; /* lines that are as wide as the second */
    uint64_t leading[MAX_PARAMETERS];
    unsigned leading_count; /* numbers that come before any other item */
    uint64_t largest_later; /* of the other numbers */
    bool complete;
};

static struct outline outline_of(const struct text *text)
{
    struct outline outline = {.complete = text->last};

    for_each_line (line, text, text->start) {
        unsigned width = 0;

        for_each_item (item, line, line) {
            uint64_t number;
            bool plain = scan_number(item.start, 10, &number) == item.end;

            if (plain && outline.leading_count == outline.items && outline.items < MAX_PARAMETERS)
                outline.leading[outline.leading_count++] = number;
            else if (plain)
                outline.largest_later = MAX(outline.largest_later, number);
            width++;
            if (++outline.items > LONGEST_LIST)
                break;
        }
        if (outline.lines <= MAX_LINES) {
            outline.starts[outline.lines] = line;
            outline.widths[outline.lines] = width;
        }
        outline.like_second += outline.lines++ && width == outline.widths[1];
        if (outline.items > LONGEST_LIST) {
            outline.complete = false;
            break;
        }
    }
    return outline;
}

/* How many of the first lines are numbers that stand apart from the lines below them. */
static unsigned count_odd_lines(const struct outline *outline)
{
    unsigned widest = 0, numbers = 0;

    for (unsigned count = 1; count < outline->lines && count <= MAX_LINES; count++) {
        widest = MAX(widest, outline->widths[count - 1]);
        numbers += outline->widths[count - 1];
        if (numbers > outline->leading_count)
            return 0;
        if (outline->widths[count] >= MAX(4, widest + 2))
            return count;
        if (count == 1 && widest != outline->widths[1] && outline->lines > 3 &&
            outline->like_second == outline->lines - 1)
            return count;
    }
    return 0;
}

/* Whether one of the first `count` numbers says how many items follow those. */
static bool gives_length(const struct outline *outline, unsigned count, uint64_t above)
{
    for (unsigned i = 0; i < count; i++)
        if (outline->complete && outline->leading[i] == outline->items - count &&
            outline->leading[i] >= SHORTEST_LIST && outline->leading[i] > above)
            return true;
    return false;
}

static bool is_row_of_times(const char *line)
{
    struct tally tally = {0};

    for_each_item (item, line, line)
        tally_add(&tally, item.start, item.end);
    return tally.count >= SHORTEST_LIST && tally_is_index(&tally);
}

static void doubt_other_places(const struct study *study, const struct outline *outline)
{
    bool two_lines = outline->complete && outline->lines == 2;

    for (unsigned count = 1; count <= MIN(outline->leading_count, 3); count++)
        if (!study->wishes->typed && outline->items > count + MAX_PARAMETERS &&
            gives_length(outline, count, outline->largest_later + 1))
            remark_warn(study->remarks,
                        "one of its first numbers may be the length of the string, but all were "
                        "read as references; --skip N leaves out N lines, and --skip 0 none");
    if (two_lines && outline->widths[0] == outline->widths[1] &&
        is_row_of_times(outline->starts[0]))
        remark_warn(study->remarks, "its first line may only number the references, but was read "
                                    "as references too; choose with --skip 1 or --skip 0");
    if (two_lines && outline->widths[1] == 1 && outline->widths[0] >= SHORTEST_LIST)
        remark_warn(study->remarks,
                    "its last line, '%s', was read as a reference. If it is the number of frames, "
                    "put # before it; if not, say --skip 0",
                    QUOTE_LINE(outline->starts[1]));
}

void parameters_find(struct study *study)
{
    struct outline outline = outline_of(study->text);
    unsigned lines = study->labelled ? 0 : count_odd_lines(&outline), numbers = 0;

    if (!lines) {
        doubt_other_places(study, &outline);
        return;
    }
    for (unsigned i = 0; i < lines; i++)
        numbers += outline.widths[i];

    const char *first = outline.starts[0];
    unsigned last = line_number(study->text, outline.starts[lines - 1]);
    if (!gives_length(&outline, numbers, 0)) {
        remark_warn(study->remarks,
                    "it begins with '%s', which was read as references but may be parameters; "
                    "choose with --skip %u or --skip 0",
                    QUOTE_LINE(first), last);
        return;
    }
    remark_warn(study->remarks,
                "it begins with '%s', which was skipped as parameters, since the length of the "
                "string is among them; choose with --skip %u or --skip 0",
                QUOTE_LINE(first), last);
    study->form->header_line = last;
    text_erase(study->text, first, outline.starts[lines]);
}
