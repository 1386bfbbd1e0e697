#include "tools/sim/trace.h"

#include "lib/replay/host.h"
#include "tools/sim/input/reading.h"
#include "tools/sim/input/record.h"

#include <string.h>

#define FIRST_LINES     64        /* that the form is worked out from, at least */
#define MAX_FIRST_BYTES (1 << 20) /* that are read to get them */

const char *trace_reject(struct trace *trace, const char *line, const char *word,
                         const char *word_end, const char *why)
{
    struct quotation text = quotation_of(line, line_end(line));
    struct quotation culprit = quotation_of(word, word_end);
    const struct cleaner *cleaner = &trace->source.cleaner;
    char place[32] = "", advice[200] = "";
    size_t used = 0;

    if (trace->batch.warm)
        format(place, sizeof place, "--warm: ");
    else if (!trace->wishes.typed)
        format(place, sizeof place, "line %llu: ", (unsigned long long)trace->line);
    if (!strcmp(culprit.text, text.text))
        culprit.text[0] = '\0';
    if (!trace->wishes.typed && !trace->batch.warm && !trace->references && !trace->batch.count &&
        !(trace->form.header_line && trace->form.columns.count))
        used = format(advice, sizeof advice, ". If the references begin below it, say --skip %llu",
                      (unsigned long long)trace->line);
    if (cleaner->guessed)
        format(advice + used, sizeof advice - used, ". If the text is not in %s, give --encoding",
               cleaner->code_page);
    remark_refuse(&trace->remarks, "%s'%s%s%s': %s%s", place, culprit.text,
                  *culprit.text ? "' in '" : "", text.text, why, advice);
    return NULL;
}

void trace_flush(struct trace *trace)
{
    if (!trace->batch.warm)
        trace->references += trace->batch.count;
    trace->batch.read_so_far = trace->references;
    trace->batch.fraction = source_fraction(&trace->source);
    if (trace->batch.count)
        trace->consume(trace->context, &trace->batch);
    trace->batch.count = 0;
}

HOT const char *read_record(struct trace *trace, const char *line, const char *at)
{
    struct record record = {0};

    at = record_scan(at, trace->form.base, &record);
    if (!at && says_nothing(line))
        return line_end(line);
    if (!at)
        return trace_reject(
            trace, line, NULL, NULL,
            trace->form.unit == UNIT_HEXADECIMAL
                ? "expected an address of up to 64 bits and an access, like 0041f7a0 R"
                : "expected a decimal number and an access, like 7 R");
    if (trace->form.unit == UNIT_PAGES && record.address >= NAMED_PAGES)
        return trace_reject(trace, line, NULL, NULL, "the page number is too large");
    trace_add(trace, trace_page(trace, record.address), record.write);
    return at;
}

static bool read_lines(struct trace *trace, const struct text *text)
{
    enum shape shape = trace->batch.warm ? SHAPE_LIST : trace->form.shape;
    const char *end = text->end;

    for (const char *line = text->start; line < end; trace->line++) {
        const char *at = skip_separators(line);

        if (!at_line_end(at))
            at = shape == SHAPE_RECORDS ? read_record(trace, line, at)
                 : shape == SHAPE_LIST  ? read_list(trace, line, at)
                 : shape == SHAPE_TABLE ? read_row(trace, line)
                                        : read_step(trace, line);
        if (!at)
            return false;
        line = next_line(at);
    }
    return true;
}

/* Hands out the last references of the warm-up, or of the trace. */
static bool end_references(struct trace *trace)
{
    struct list_place place = trace->list;

    trace_flush(trace);
    trace->list = (struct list_place){0};
    if (place.in_range)
        return remark_refuse(&trace->remarks, "the references end in an ellipsis; give the last "
                                              "page too, as in 1, 2, ..., 100");
    if (!trace->batch.warm && !trace->references)
        return remark_refuse(&trace->remarks, "there are no references");
    return true;
}

/* Calls `read` with a cleaned copy of text from the command line. */
static bool read_argument(struct trace *trace, const char *argument,
                          bool (*read)(struct trace *, struct text *))
{
    size_t length = strlen(argument);
    char *copy = memcpy(host_allocate(length + sizeof(uint64_t), 1), argument, length);
    struct text text = {.start = copy, .end = copy + length, .first_line = 1, .last = true};
    struct cleaner cleaner = {0};
    const char *problem = clean(&cleaner, &text);
    bool done = problem ? remark_refuse(&trace->remarks, "%s", problem) : read(trace, &text);

    cleaner_free(&cleaner);
    host_free(copy);
    return done;
}

static bool read_warm_up(struct trace *trace, struct text *text)
{
    trace->batch.warm = true;

    bool done = read_lines(trace, text) && end_references(trace);
    trace->batch.warm = false;
    return done;
}

/* Settles the form from the first lines that say anything, then reads the warm-up and them. */
static bool read_first_lines(struct trace *trace, struct text *text)
{
    struct study study = {
        .wishes = &trace->wishes, .text = text, .form = &trace->form, .remarks = &trace->remarks};
    const char *kept = text->start;

    for (uint64_t line = text->first_line; line <= trace->wishes.skip && kept < text->end; line++)
        kept = next_line(line_end(kept));
    text_erase(text, text->start, kept);
    if (line_from(text, text->start) &&
        (!form_detect(&study) || (trace->warm && !read_argument(trace, trace->warm, read_warm_up))))
        return false;
    trace->line = text->first_line;

    bool done = read_lines(trace, text);
    trace->form.style.lone_and = NULL; /* it pointed into these lines */
    return done;
}

static bool has_enough_lines(const struct trace *trace, const struct text *text)
{
    unsigned count = 0;

    for_each_line (line, text, text->start)
        if (++count == FIRST_LINES + trace->wishes.skip)
            return true;
    return text->last || text->end - text->start > MAX_FIRST_BYTES;
}

bool trace_read_file(struct trace *trace, int descriptor)
{
    struct source *source = &trace->source;
    struct text text;

    trace->line = 1;
    source_open(source, descriptor, trace->wishes.encoding);
    while (source_read(source, &text)) {
        bool readable = true;

        while (!trace->form.shape && readable && !has_enough_lines(trace, &text))
            readable = source_read_further(source, &text);
        if (!readable)
            break;
        text.first_line = trace->line;
        if (!(trace->form.shape ? read_lines(trace, &text) : read_first_lines(trace, &text)))
            return false;
        if (trace->references > MAX_REFERENCES)
            return remark_refuse(&trace->remarks, "there are more than 100,000,000,000 references");
    }
    if (!source->problem)
        return end_references(trace);
    if (trace->line == 1 && source->length <= MAX_LINE)
        return remark_refuse(&trace->remarks, "%s", source->problem);
    return remark_refuse(&trace->remarks, "line %llu: %s", (unsigned long long)trace->line,
                         source->problem);
}

bool trace_read_text(struct trace *trace, const char *text)
{
    trace->wishes.typed = true;
    return read_argument(trace, text, read_first_lines) && end_references(trace);
}

void trace_describe(const struct trace *trace)
{
    static const char *const descriptions[][2] = {
        [UNIT_PAGES] = {"a list of pages", "page numbers, each with its access"},
        [UNIT_HEXADECIMAL] = {"a list of hexadecimal addresses",
                              "hexadecimal addresses, each with its access"},
        [UNIT_DECIMAL] = {"a list of decimal addresses", "decimal addresses, each with its access"},
    };
    const struct form *form = &trace->form;
    const struct source *source = &trace->source;
    bool table = form->shape == SHAPE_TABLE;
    bool accesses = table ? form->columns.access != NO_COLUMN
                          : form->shape != SHAPE_LIST || form->style.accesses;

    host_print("%s",
               form->recording ? "a Faultline recording" : descriptions[form->unit][accesses]);
    if (table)
        host_print(", in column %u", form->columns.reference + 1);
    if (table && accesses && form->columns.code == CODE_DINERO)
        host_print(", with Dinero's labels");
    if (form_has_processes(form))
        host_print(", each process with its own pages");
    if (form->header_line && trace->wishes.typed)
        host_print(", after a label");
    else if (form->header_line)
        host_print(", after a header on line %u", form->header_line);
    if (source->encoding || source->cleaner.guessed)
        host_print(", in %s", source->encoding ? source->encoding : source->cleaner.code_page);
    if (source->cleaner.guessed)
        host_print(" (a guess)");
    if (source->file && !gzdirect(source->file))
        host_print(", compressed with gzip");
}

void trace_free(struct trace *trace)
{
    source_close(&trace->source);
    names_forget(&trace->names);
}
