/*
 * Fuzzes the simulator's reader. The first byte picks the options, and the rest is the file.
 * Besides not crashing, the reader must give a reason for a refusal that is safe to print, and must
 * label each page with a word that reads back as the same page.
 */
#include "tools/sim/trace.h"

#include "lib/replay/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_batch(void *context, const struct batch *batch)
{
    struct trace *trace = context;

    for (unsigned i = 0; i < batch->count; i++) {
        char label[MAX_NAME + 2];
        struct word word;
        uint64_t page;

        page_label(&trace->names, batch->pages[i], trace->form.unit == UNIT_HEXADECIMAL, label);
        strcat(label, "\n");
        if (!word_scan(label, 10, &word) || !word_page(&word, &trace->names, &page) ||
            page != batch->pages[i])
            abort();
    }
}

static void check_printable(const char *text)
{
    uint32_t code;

    for (unsigned length; *text; text += length)
        if (!(length = utf8_scan(text, &code)) || (code < ' ' && code != '\t') ||
            (code > '~' && code < 0xa0))
            abort();
}

static int file_holding(const uint8_t *data, size_t size)
{
    static FILE *file;

    file = file ? file : tmpfile();
    if (!file || ftruncate(fileno(file), 0) != 0 || pwrite(fileno(file), data, size, 0) < 0 ||
        lseek(fileno(file), 0, SEEK_SET) != 0)
        abort();
    return dup(fileno(file));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct trace trace;

    if (size == 0)
        return 0;
    trace = (struct trace){.page_size = data[0] & 4 ? 2 : 4096,
                           .warm = data[0] & 8 ? "1 2w\n" : NULL,
                           .consume = check_batch,
                           .context = &trace,
                           .wishes = {.unit = data[0] & 3,
                                      .page_size_given = data[0] & 4,
                                      .typed = data[0] & 16,
                                      .characters = data[0] & 32,
                                      .column = data[0] & 64 ? "2" : NULL,
                                      .columns = data[0] & 128 ? "pid,page,op\n" : NULL}};

    bool read = trace_read_file(&trace, file_holding(data + 1, size - 1));
    if (read ? !trace.references : !trace.remarks.problem[0])
        abort();
    check_printable(trace.remarks.problem);
    for (unsigned i = 0; i < trace.remarks.warning_count; i++)
        check_printable(trace.remarks.warnings[i].text);
    trace_free(&trace);
    return 0;
}
