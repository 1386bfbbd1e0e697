/* Reads the lines of a table, and of a trace that switches between processes. */
#include "tools/sim/input/items.h"
#include "tools/sim/input/reading.h"
#include "tools/sim/input/vocabulary.h"

/* A page belongs to its process, so page 20 of process 7 becomes the page with the name p7.20. */
static bool name_page_of_process(struct trace *trace, const struct word *process, uint64_t *page)
{
    char label[MAX_NAME + 1], name[2 * MAX_NAME + 2];
    struct word word = {.text = name};

    page_label(&trace->names, *page, trace->form.unit == UNIT_HEXADECIMAL, label);
    word.name_length =
        (unsigned)(process->name_length ? format(name, sizeof name, "%.*s.%s",
                                                 (int)process->name_length, process->text, label)
                                        : format(name, sizeof name, "p%llu.%s",
                                                 (unsigned long long)process->number, label));
    return word.name_length <= MAX_NAME && word_page(&word, &trace->names, page);
}

/* `process` is NULL if the trace has only one. Returns NULL, or what is wrong. */
static const char *add(struct trace *trace, const struct word *reference,
                       const struct word *process)
{
    uint64_t page;

    if (trace->form.unit != UNIT_PAGES)
        page = trace_page(trace, reference->number);
    else if (!word_page(reference, &trace->names, &page))
        return "the page number is too large";
    if (process && !name_page_of_process(trace, process, &page))
        return "the names of the process and the page are too long";
    trace_add(trace, page, reference->write);
    return NULL;
}

const char *read_row(struct trace *trace, const char *line)
{
    const struct form *form = &trace->form;
    struct row row = {0};
    const char *problem = columns_scan(&form->columns, line, form->base, &row);

    if (!problem)
        problem = add(trace, &row.reference, form_has_processes(form) ? &row.process : NULL);
    if (problem && !says_nothing(line))
        return trace_reject(trace, line, row.bad_cell.start, row.bad_cell.end, problem);
    return line_end(line);
}

const char *read_step(struct trace *trace, const char *line)
{
    struct item letter = item_next(line, line), number = item_next(line, letter.end);
    const char *problem = NULL;
    struct word word;

    if (says_nothing(line))
        return line_end(line);
    if (!is_among(letter.start, letter.end, "c e r w ") || number.kind != ITEM_NUMBER ||
        word_scan_start(number.start, trace->form.base, &word) != number.end ||
        item_next(line, number.end).kind != ITEM_END) {
        problem = "expected c or e and a process, or r or w and a page";
    } else if (lower_case(*letter.start) == 'c') {
        trace->process = word;
    } else if (lower_case(*letter.start) == 'e') {
        remark_warn(&trace->remarks, "a process's exit, such as '%s', frees no frames here",
                    QUOTE_LINE(line));
    } else {
        word.write = lower_case(*letter.start) == 'w';
        problem = add(trace, &word, &trace->process);
    }
    return problem ? trace_reject(trace, line, NULL, NULL, problem) : line_end(line);
}
