#include "lib/replay/why.h"

#include "lib/string.h"

#define MAX_LISTED 8 /* pages named in one list */

static void add(char *text, const char *pattern, ...) PRINTF_LIKE(2);

static void add(char *text, const char *pattern, ...)
{
    size_t used = strlen(text);
    va_list arguments;

    va_start(arguments, pattern);
    vformat(text + used, WHY_SIZE - used, pattern, arguments);
    va_end(arguments);
}

/* Whether something happened at reference `index` to the page that was in this row before it. */
typedef bool row_test(const struct table *table, uint32_t index, uint32_t row);

static bool lost_its_bit(const struct table *table, uint32_t index, uint32_t row)
{
    return table_step(table, index - 1)->frame[row].flags & VM_PAGE_REFERENCED &&
           (table_evicts(table, index, row) ||
            !(table_step(table, index)->frame[row].flags & VM_PAGE_REFERENCED));
}

static bool is_written_back(const struct table *table, uint32_t index, uint32_t row)
{
    return table_evicts(table, index, row) &&
           table_step(table, index - 1)->frame[row].flags & VM_PAGE_DIRTY;
}

/* Adds `before` and the pages that pass the test, if any does. Returns the last one's row. */
static uint32_t add_pages(char *text, const char *before, const struct table *table, uint32_t index,
                          row_test *test)
{
    uint32_t last = VM_NONE, count = 0;

    for (uint32_t row = 0; index > 0 && row < table->rows; row++) {
        char label[MAX_NAME + 1];

        if (!test(table, index, row))
            continue;
        last = row;
        refstring_label(table->string, table_step(table, index - 1)->frame[row].page, label);
        if (count++ < MAX_LISTED)
            add(text, "%s%s", count == 1 ? before : ", ", label);
    }
    if (count > MAX_LISTED)
        add(text, " and %u more", count - MAX_LISTED);
    return last;
}

static bool has_equal(const struct table *table, const struct table_note *notes, uint32_t victim)
{
    for (uint32_t row = 0; row < table->rows; row++)
        if (row != victim && !strcmp(notes[row].frame.value, notes[victim].frame.value))
            return true;
    return false;
}

/* The policy chose from the state that the reference before this one left. */
static void add_reason(char *text, const struct table *table, uint32_t index, uint32_t row)
{
    const struct policy_view *view = table->view;
    const struct table_note *notes = table_notes(table, index - 1);
    const char *reason = notes[row].frame.reason ? notes[row].frame.reason : view->reason;

    if (reason)
        add(text, ", because %s", reason);
    if (view->overall.heading && table->overall[index][0])
        add(text, " (%s %s)", view->overall.heading, table->overall[index]);
    if (!table->run->frames || !view->values.heading)
        return;
    if (strcmp(notes[row].frame.value, "-") != 0)
        add(text, " (%s %s)", view->values.heading, notes[row].frame.value);
    if (view->tie && has_equal(table, notes, row))
        add(text, "; in the tie, %s", view->tie);
}

bool why_describe(const struct table *table, uint32_t index, char *text)
{
    bool fault = table_fault(table, index), fixed = table->run->frames != 0;

    format(text, WHY_SIZE, "%s", fault && !fixed ? "add a frame" : "");
    uint32_t victim = add_pages(text, *text ? "; evict " : "evict ", table, index, table_evicts);
    if (victim == VM_NONE) {
        if (fault && fixed)
            add(text, "a frame is free");
        return *text;
    }
    if (table->view)
        add_reason(text, table, index, victim);
    if (table->view && table->view->hand_clears_bits)
        add_pages(text, "; the hand cleared the bit of ", table, index, lost_its_bit);
    add_pages(text, "; write back ", table, index, is_written_back);
    return true;
}
