#include "tools/sim/trace.h"

#include "lib/replay/host.h"
#include "tools/sim/record.h"

#define QUOTED_LENGTH 60

/* Copies the start of some text, spelling out each byte that a terminal might act on. */
static void quote(char *to, size_t size, const char *at, const char *end)
{
    size_t used = format(to, size, "%s", "");

    for (const char *start = at; at < end && at - start < QUOTED_LENGTH; at++)
        used += format(to + used, size - used,
                       (*at >= ' ' && *at <= '~') || *at == '\t' ? "%c" : "\\x%02x", (uint8_t)*at);
    format(to + used, size - used, "%s", at < end ? "..." : "");
}

/* Reports the bad line that starts at `line`, and the bad word in it if there is one. */
static const char *reject(struct trace *trace, const char *line, const char *word, const char *why)
{
    char place[32] = "", text[4 * QUOTED_LENGTH + 4], culprit[sizeof text] = "";
    const char *end = find_line_end(line), *word_end = word ? find_word_end(word) : NULL;

    if (trace->batch.warm)
        format(place, sizeof place, "--warm: ");
    else if (!trace->form.typed)
        format(place, sizeof place, "line %llu: ", (unsigned long long)trace->line);
    quote(text, sizeof text, line, end);
    if (word && (word > line || word_end < end))
        quote(culprit, sizeof culprit, word, word_end);
    format(trace->problem, sizeof trace->problem, "%s'%s%s%s': %s", place, culprit,
           *culprit ? "' in '" : "", text, why);
    return NULL;
}

static void flush(struct trace *trace)
{
    if (!trace->batch.warm)
        trace->references += trace->batch.count;
    trace->batch.read_so_far = trace->references;
    trace->batch.fraction = source_fraction(&trace->source);
    if (trace->batch.count)
        trace->consume(trace->context, &trace->batch);
    trace->batch.count = 0;
}

/* Adds a reference to a page, or to an address if the trace holds those. */
HOT void add(struct trace *trace, uint64_t number, bool write)
{
    struct batch *batch = &trace->batch;
    uint64_t size = trace->page_size;

    trace->address_bits |= number;
    if (trace->form.unit != UNIT_PAGES)
        number = size & (size - 1) ? number / size : number >> __builtin_ctzll(size);
    batch->pages[batch->count] = number;
    batch->writes[batch->count] = write;
    if (++batch->count == BATCH_SIZE)
        flush(trace);
}

static unsigned base_of(const struct trace *trace)
{
    return trace->form.unit == UNIT_HEXADECIMAL ? 16 : 10;
}

/* These two read a line from its first word, `at`, and return its end, or NULL if it is bad. */

static const char *read_record(struct trace *trace, const char *line, const char *at)
{
    struct record record = {0};

    if (trace->form.columns.count) {
        at = columns_scan(&trace->form.columns, line, base_of(trace), &record);
        if (!at)
            return reject(trace, line, NULL, "doesn't fit the header's columns");
    } else {
        at = record_scan(at, base_of(trace), &record);
    }
    if (!at)
        return reject(trace, line, NULL,
                      trace->form.unit == UNIT_HEXADECIMAL
                          ? "expected an address of up to 64 bits and an access, like 0041f7a0 R"
                          : "expected a decimal number and an access, like 7 R");
    if (trace->form.unit == UNIT_PAGES && record.address >= NAMED_PAGES)
        return reject(trace, line, NULL, "the page number is too large");
    add(trace, record.address, record.write);
    return at;
}

/* Why a word that isn't a plain page number can't be in this list, or NULL. */
static const char *check_word(const struct trace *trace, const struct word *word)
{
    if (trace->form.unit != UNIT_PAGES)
        return word->name_length ? "expected an address" : NULL;
    if (word->name_length > 1 && trace->form.numbers_only && !trace->batch.warm)
        return "a word among numbers; start a comment with #, or say --format pages if it is a "
               "page's name";
    return word->number >= NAMED_PAGES ? "the page number is too large" : NULL;
}

static const char *read_list(struct trace *trace, const char *line, const char *at)
{
    while (!at_line_end(at)) {
        struct word word;
        const char *after = word_scan(at, base_of(trace), &word);
        const char *problem = after                            ? check_word(trace, &word)
                              : trace->form.unit == UNIT_PAGES ? WORD_EXPECTED
                                                               : "expected an address";

        if (problem)
            return reject(trace, line, at, problem);
        if (word.name_length)
            word_page(&word, &trace->names, &word.number);
        add(trace, word.number, word.write);
        at = skip_separators(after);
    }
    return at;
}

static bool read_lines(struct trace *trace, const char *line, const char *end)
{
    bool records = trace->form.records && !trace->batch.warm;

    for (; line < end; trace->line++) {
        const char *at = skip_separators(line);

        if (at_line_end(at) || is_valgrind_message(at))
            at = find_line_end(at);
        else
            at = records ? read_record(trace, line, at) : read_list(trace, line, at);
        if (!at)
            return false;
        line = next_line(at);
    }
    return true;
}

static bool fail(struct trace *trace, const char *why)
{
    format(trace->problem, sizeof trace->problem, "%s", why);
    return false;
}

/* Settles the form from the first lines that say anything, then reads the warm-up and them. */
static bool read_first_lines(struct trace *trace, const char *start, const char *end)
{
    const char *problem = form_detect(&trace->form, start, end);
    uint64_t line = trace->line;

    if (problem)
        return fail(trace, problem);
    if (trace->warm) {
        trace->batch.warm = true;
        if (!read_lines(trace, trace->warm, trace->warm + strlen(trace->warm)))
            return false;
        flush(trace);
        trace->batch.warm = false;
    }
    trace->line = line + (trace->form.header_lines ? trace->form.header_lines - 1 : 0);
    return read_lines(trace, trace->form.data, end);
}

static bool says_nothing(const char *at, const char *end)
{
    for (; at < end; at = next_line(find_line_end(at)))
        if (!at_line_end(skip_separators(at)) && !is_valgrind_message(at))
            return false;
    return true;
}

static bool finish(struct trace *trace)
{
    flush(trace);
    return trace->references || fail(trace, "there are no references");
}

bool trace_read_file(struct trace *trace, int descriptor)
{
    const char *start, *end;

    trace->line = 1;
    source_open(&trace->source, descriptor);
    while (source_read(&trace->source, &start, &end)) {
        bool settled = trace->form.data || says_nothing(start, end);

        if (!(settled ? read_lines : read_first_lines)(trace, start, end))
            return false;
        if (trace->references > MAX_REFERENCES)
            return fail(trace, "there are more than 100,000,000,000 references");
    }
    if (!trace->source.problem)
        return finish(trace);
    if (trace->line == 1 && trace->source.length <= MAX_LINE)
        return fail(trace, trace->source.problem);
    format(trace->problem, sizeof trace->problem, "line %llu: %s", (unsigned long long)trace->line,
           trace->source.problem);
    return false;
}

bool trace_read_text(struct trace *trace, const char *text)
{
    trace->form.typed = true;
    return read_first_lines(trace, text, text + strlen(text)) && finish(trace);
}

void trace_describe(const struct trace *trace)
{
    host_print("%s", form_description(&trace->form));
    if (trace->form.columns.count)
        host_print(", in column %u", trace->form.columns.address + 1);
    if (trace->form.header_lines)
        host_print(", after a header on line %u", trace->form.header_lines);
    if (trace->source.encoding)
        host_print(", in %s", trace->source.encoding);
    if (trace->source.file && !gzdirect(trace->source.file))
        host_print(", compressed with gzip");
}

void trace_free(struct trace *trace)
{
    source_close(&trace->source);
    names_forget(&trace->names);
}
