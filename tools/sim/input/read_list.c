/* Reads the lines of a list, in the style that style.c found. */
#include "tools/sim/input/items.h"
#include "tools/sim/input/reading.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

#define MAX_RANGE 100000000

#define RANGE_EXPECTED "an ellipsis needs the first page before it and the last one after it"

/* `value` is a number as it was written, or a named page. */
HOT void add(struct trace *trace, uint64_t value, bool named, bool write)
{
    struct list_place *place = &trace->list;

    place->before_last = place->last;
    place->last = value;
    place->known++;
    trace_add(trace, named ? value : trace_page(trace, value), write);
}

static void add_name(struct trace *trace, const char *text, size_t length, bool write)
{
    struct word word = {.text = text, .name_length = (unsigned)length};
    uint64_t page;

    word_page(&word, &trace->names, &page);
    add(trace, page, true, write);
}

/* A member of a series: 7, P7 or G. */
struct term {
    char prefix[MAX_NAME + 1];
    uint64_t position;
    bool letter;
};

static struct term term_of(const struct trace *trace, uint64_t value)
{
    struct term term = {.position = value};

    if (trace->form.unit != UNIT_PAGES || value < NAMED_PAGES)
        return term;
    page_label(&trace->names, value, false, term.prefix);

    char *digits = term.prefix + strlen(term.prefix);
    term.letter = digits == term.prefix + 1;
    term.position = (uint8_t)term.prefix[0];
    while (is_digit(digits[-1]))
        digits--;
    if (term.letter)
        format(term.prefix, sizeof term.prefix, "%s", term.position < 'a' ? "A" : "a");
    else if (scan_number(digits, 10, &term.position))
        *digits = '\0';
    return term;
}

static bool same_series(const struct term *one, const struct term *other)
{
    return one->letter == other->letter && !strcmp(one->prefix, other->prefix);
}

static void add_term(struct trace *trace, const struct term *term, bool write)
{
    char name[MAX_NAME + 1] = {(char)term->position};

    if (term->letter)
        add_name(trace, name, 1, write);
    else if (term->prefix[0])
        add_name(
            trace, name,
            format(name, sizeof name, "%s%llu", term->prefix, (unsigned long long)term->position),
            write);
    else
        add(trace, term->position, false, write);
}

static uint64_t distance(uint64_t from, uint64_t to)
{
    return from < to ? to - from : from - to;
}

/* Adds what an ellipsis before `value` stands for. The two references before it give the step. */
static const char *fill_range(struct trace *trace, uint64_t value, bool write)
{
    struct list_place *place = &trace->list;
    struct term term = term_of(trace, place->last), last = term_of(trace, value);
    struct term before = term_of(trace, place->before_last);
    bool up = term.position < last.position;
    uint64_t step = 1, length = distance(term.position, last.position);

    if (!same_series(&term, &last) || !length)
        return RANGE_EXPECTED;
    if (write != trace->batch.writes[trace->batch.count - 1])
        return "the ends of a range must both be reads, or both be writes, like 1w, ..., 9w";
    if (place->known > 1 && same_series(&before, &term) && before.position != term.position &&
        up == (before.position < term.position))
        step = distance(before.position, term.position);
    if (length % step)
        return "the two references before the ellipsis give a step that doesn't lead here";
    if (length / step > MAX_RANGE)
        return "a range may have at most 100,000,000 references";
    if (step > 1 && trace->form.unit == UNIT_PAGES)
        remark_warn(&trace->remarks,
                    "an ellipsis was filled in steps of %llu, as the two references before it "
                    "suggest; for steps of 1, write a range as 5..9",
                    (unsigned long long)step);
    for (; length > step; length -= step) {
        term.position += up ? step : -step;
        add_term(trace, &term, write);
    }
    return NULL;
}

static const char *add_characters(struct trace *trace, struct item item)
{
    for (const char *at = item.start; at < item.end;) {
        unsigned length = letter_length(at);

        if (length)
            add_name(trace, at, length, false);
        else if (is_digit(*at))
            add(trace, (uint64_t)(*at - '0'), false, false);
        else
            return "expected digits or letters";
        at += length ? length : 1;
    }
    return NULL;
}

static const char *check_name(struct trace *trace, struct item item, const struct style *style)
{
    if (trace->form.unit != UNIT_PAGES && !(trace->batch.warm && form_has_processes(&trace->form)))
        return "expected an address";
    /* Nobody writes a:w by mistake. */
    if (!(style->strays & 1U << item.kind) ||
        (item.kind == ITEM_LETTER && name_end(item.start) < item.end))
        return NULL;
    if (style->strays_refused && item.kind != ITEM_LETTER)
        return "a word among numbers; start a comment with #, or say --format pages if it is a "
               "page's name";
    remark_warn(&trace->remarks,
                "'%s' was read as a page's name, but it is a word among numbers or letters; take "
                "it out, or say --format pages if it is a page",
                QUOTE(item.start, item.end));
    return NULL;
}

static const char *add_reference(struct trace *trace, struct item item, const struct style *style)
{
    struct list_place *place = &trace->list;
    struct word word;
    const char *problem = NULL;

    if (style->accesses == ACCESSES_PREFIXED) {
        if (!is_among(item.start, item.start + 1, "r w "))
            return "expected an access and a number, like R1 or W2";
        place->write_next = lower_case(*item.start++) == 'w';
    }
    if (word_scan_start(item.start, trace->form.base, &word) != item.end)
        return trace->form.unit != UNIT_PAGES                       ? "expected an address"
               : word_scan_start(item.start, 16, &word) == item.end ? WORD_EXPECTED
                   "; for hexadecimal addresses, say --format addresses"
                                                                    : WORD_EXPECTED;
    if (word.name_length)
        problem = check_name(trace, item, style);
    else if (trace->batch.warm && form_has_processes(&trace->form))
        problem = "this trace has processes, so name the page as the table does, like p1.7";
    else if (trace->form.unit == UNIT_PAGES && word.number >= NAMED_PAGES)
        problem = "the page number is too large";
    else if (style->strays & 1U << ITEM_NUMBER)
        remark_warn(&trace->remarks,
                    "'%s' was read as a page, but it is a number among letters; take it out, or "
                    "say --format pages if it is a page",
                    QUOTE(item.start, item.end));
    if (problem)
        return problem;

    if (word.name_length)
        word_page(&word, &trace->names, &word.number);
    word.write |= place->write_next;
    if (place->in_range && (problem = fill_range(trace, word.number, word.write)))
        return problem;
    add(trace, word.number, word.name_length, word.write);
    place->known = place->in_range ? 0 : place->known; /* the next range has a step of its own */
    place->in_range = place->write_next = false;
    return NULL;
}

/* Returns NULL, or what is wrong with the item. */
static const char *read_item(struct trace *trace, const char *line, struct item item,
                             const struct style *style)
{
    struct list_place *place = &trace->list;
    struct batch *batch = &trace->batch;
    bool name = item.kind == ITEM_LETTER || item.kind == ITEM_WORD;

    if (item.kind == ITEM_BAD)
        return trace->form.unit == UNIT_PAGES ? WORD_EXPECTED : "expected an address";
    if (item.kind == ITEM_ELLIPSIS) {
        if (!batch->count || style->characters)
            return RANGE_EXPECTED;
        if (item.end - item.start == 2)
            place->known = 0;
        place->in_range = true;
        return NULL;
    }
    if (name && (item.start == style->lone_and ||
                 (style->connectives && is_connective(item.start, item.end))))
        return NULL;
    if (style->characters)
        return add_characters(trace, item);

    enum access access = name ? access_of(item.start, item.end) : ACCESS_NONE;
    bool expected = style->accesses == (place->items++ % 2 ? ACCESSES_AFTER : ACCESSES_BEFORE);
    if (expected && !access)
        return "expected an access, such as R or W";
    if (expected && style->accesses == ACCESSES_BEFORE)
        place->write_next = access == ACCESS_WRITE;
    else if (access && batch->count && (expected || item_is_mark(line, item)))
        batch->writes[batch->count - 1] |= access == ACCESS_WRITE;
    else
        return add_reference(trace, item, style);
    return NULL;
}

/* Reads one word or other item. Returns what follows it, or NULL if it is bad. */
static __attribute__((noinline)) const char *read_next(struct trace *trace, const char *line,
                                                       const char *at)
{
    static const struct style warm_style = {.connectives = true};
    const struct style *style = trace->batch.warm ? &warm_style : &trace->form.style;
    struct word word;
    const char *after = word_scan(at, trace->form.base, &word);

    if (after && (word.name_length ? style->plain_names : style->plain_numbers) &&
        !trace->list.in_range && word_page(&word, &trace->names, &word.number)) {
        add(trace, word.number, word.name_length, word.write);
        return after;
    }

    struct item item = item_next(line, at);
    if (item.kind == ITEM_END || (strchr("-=+:`", *at) && says_nothing(line)))
        return line_end(at);

    const char *problem = read_item(trace, line, item, style);
    return problem ? trace_reject(trace, line, item.start, item.end, problem) : item.end;
}

const char *read_list(struct trace *trace, const char *line, const char *at)
{
    bool plain = trace->form.style.plain_numbers && !trace->batch.warm;

    while (!at_line_end(at)) {
        uint64_t number;
        const char *after = scan_number(at, trace->form.base, &number);

        /* A long list is nearly all bare numbers. */
        if (plain && after && at_word_end(after) && number < NAMED_PAGES && !trace->list.in_range)
            add(trace, number, false, false);
        else if (!(after = read_next(trace, line, at)))
            return NULL;
        at = skip_separators(after);
    }
    return at;
}
