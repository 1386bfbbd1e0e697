#include "tools/sim/input/form.h"

#include "lib/macros.h"
#include "tools/sim/input/grid.h"
#include "tools/sim/input/parameters.h"
#include "tools/sim/input/prose.h"
#include "tools/sim/input/record.h"
#include "tools/sim/input/roles.h"
#include "tools/sim/input/style.h"
#include "tools/sim/input/unit.h"

#include <string.h>

#define MAX_PROCESSES 8 /* that a record's third number is suspected of telling apart */

static bool is_recording(const struct text *text, uint64_t *version)
{
    static const char signature[] = "# faultline references ";
    const char *at = text->start + strspn(text->start, " ");

    return !strncmp(at, signature, strlen(signature)) &&
           scan_number(at + strlen(signature), 10, version);
}

static bool take_recording(struct study *study, uint64_t version)
{
    struct form *form = study->form;

    if (version != RECORDING_VERSION)
        return remark_refuse(study->remarks, "it was recorded in a format of another version; "
                                             "this Faultline reads version 1");
    form->recording = true;
    form->shape = SHAPE_RECORDS;
    form->unit = study->wishes->unit ? study->wishes->unit : UNIT_HEXADECIMAL;
    form->base = form->unit == UNIT_HEXADECIMAL ? 16 : 10;
    return true;
}

/* The first "c 0" of a trace that switches between processes, or NULL if this is no such trace. */
static const char *first_switch(const struct text *text)
{
    const char *first = NULL;
    unsigned lines = 0, references = 0;

    for_each_line (line, text, text->start) {
        struct item letter = item_next(line, line);
        bool step = is_among(letter.start, letter.end, "c e r w ") &&
                    count_cells(line, ANY_SEPARATOR) == 2 &&
                    item_next(line, letter.end).kind == ITEM_NUMBER;

        if (!first && step && lower_case(*letter.start) == 'c')
            first = line;
        if ((!first && letter.kind != ITEM_NUMBER) || ++lines == SAMPLE_SIZE / 4)
            break;
        references += step && access_of(letter.start, letter.end) != ACCESS_NONE;
    }
    return references ? first : NULL;
}

static bool take_switches(struct study *study, const char *first)
{
    struct form *form = study->form;

    if (line_from(study->text, study->text->start) != first) {
        remark_warn(study->remarks,
                    "the numbers above line %u were skipped. If they describe regions, note that "
                    "a reference outside its process's regions counts like any other",
                    line_number(study->text, first));
        text_erase(study->text, study->text->start, first);
    }
    form->shape = SHAPE_SWITCHES;
    form->unit = study->wishes->unit ? study->wishes->unit : UNIT_PAGES;
    form->base = form->unit == UNIT_HEXADECIMAL ? 16 : 10;
    return true;
}

/* The first lines, read as records. */
struct records {
    unsigned lines;
    struct tally addresses, thirds;
    unsigned address_first;
    unsigned lackey; /* with a comma before the third number, which is then a size */
};

static void sample_records(const struct study *study, struct records *records)
{
    for_each_line (line, study->text, study->text->start) {
        const char *first = skip_separators(line);
        struct record record;

        if (records->lines++ == SAMPLE_SIZE)
            break;
        if (!record_scan(first, 16, &record))
            continue;

        const char *end = find_word_end(record.digits);
        enum item_kind kind = item_kind_of(record.digits, end);
        if (*end == '(' || (kind != ITEM_NUMBER && kind != ITEM_CODE &&
                            study->wishes->unit != UNIT_HEXADECIMAL && end - record.digits < 4))
            continue; /* 1(W) and "a r" are lists */
        tally_add(&records->addresses, record.digits, end);
        records->address_first += record.digits == first;
        records->lackey += record.digits != first && *end == ',' && first[1] == ' ';

        const char *third = skip_separators(end);
        if (record.digits == first)
            third = skip_separators(find_word_end(third));
        if (!at_line_end(third))
            tally_add(&records->thirds, third, find_word_end(third));
    }
}

/* "1 R 5" and "R 1 4096" can be read as records, but their last number is the reference. */
static bool ends_in_reference(const struct study *study, const struct records *records)
{
    const struct tally *addresses = &records->addresses, *thirds = &records->thirds;

    if (thirds->count < addresses->count || tally_is_addresses(addresses) || records->lines < 2)
        return false;
    return records->address_first || 2 * thirds->large > thirds->count ||
           (addresses->largest < 1000 && !study->wishes->unit && !study->wishes->page_size_given);
}

static bool take_records(struct study *study, const struct records *records)
{
    const struct tally *thirds = &records->thirds;

    study->form->shape = SHAPE_RECORDS;
    if (thirds->different > 1 && thirds->different <= MAX_PROCESSES && !records->lackey &&
        (thirds->sizes < thirds->count || thirds->largest < 4))
        remark_warn(study->remarks,
                    "the third number on each line was ignored. If it is a process, say --columns "
                    "%s,pid; if not, --columns %s,-",
                    records->address_first ? "address,op" : "op,address",
                    records->address_first ? "address,op" : "op,address");
    return unit_choose(study, &records->addresses, true);
}

static bool take_table(struct study *study, struct header *header)
{
    const char *row = line_from(study->text, study->text->start);
    const struct columns *columns = &study->form->columns;

    if (!row)
        return remark_refuse(study->remarks, "there are no references");
    if (!header->line) {
        header->delimiter = ANY_SEPARATOR;
        header->count = MIN(count_cells(row, ANY_SEPARATOR), MAX_COLUMNS);
        for (unsigned i = 0; i < MAX_COLUMNS; i++)
            header->names[i] = (struct cell){.start = row, .end = row};
    }
    if (study->wishes->columns) {
        header_split(header, header->line = study->wishes->columns, ',');
        header->delimiter = study->form->columns.delimiter;
    }
    if (!roles_assign(study, header))
        return false;

    /* A number and its access, and nothing more, can be read the quick way. */
    struct record record;
    if (columns->count == 2 && columns->access != NO_COLUMN && columns->code == CODE_WORDS &&
        !columns->names && record_scan(skip_separators(row), study->form->base, &record))
        study->form->shape = SHAPE_RECORDS;
    return true;
}

static bool take_list(struct study *study)
{
    if (!prose_erase_around_list(study))
        return false;
    if (!study->wishes->skip_given)
        parameters_find(study);
    return style_choose(study);
}

/* For lines that have no header above them. */
static bool choose_shape(struct study *study, struct header *header)
{
    const struct wishes *wishes = study->wishes;
    struct records records = {0};

    if (wishes->column || wishes->columns)
        return take_table(study, header);
    if (first_switch(study->text))
        return take_switches(study, first_switch(study->text));

    sample_records(study, &records);
    if (wishes->typed && records.lines == 1)
        return take_list(study);
    if (2 * records.addresses.count > records.lines)
        return ends_in_reference(study, &records) ? take_table(study, header)
                                                  : take_records(study, &records);
    if (grid_is_table(study))
        return take_table(study, header);

    /* One line that is plainly a record is enough: better to report the others than misread all. */
    if (records.addresses.marked || records.addresses.largest_hex >= 0x1000)
        return take_records(study, &records);
    return take_list(study);
}

/* In "R: 0x1000" the letter is an access, and not a label, if the next lines are like it. */
static bool begins_with_records(const struct text *text)
{
    struct record record;
    unsigned count = 0;

    for_each_line (line, text, text->start) {
        if (!record_scan(skip_separators(line), 16, &record))
            return false;
        if (++count == 3)
            break;
    }
    return count > 1;
}

bool form_detect(struct study *study)
{
    const struct wishes *wishes = study->wishes;
    bool list = wishes->characters || (wishes->column && !strcmp(wishes->column, "all"));
    struct header header = {0};
    uint64_t version;

    if (is_recording(study->text, &version))
        return take_recording(study, version);
    if (!list)
        header_find(study, &header);
    study->form->columns.delimiter = ANY_SEPARATOR;
    if (header.line) {
        /* The names are erased with their line, so they are copied first. */
        char names[MAX_HEADER + 2];

        study->form->columns.delimiter = header.delimiter;
        prose_erase_header(study, header_move(&header, names));
        return take_table(study, &header);
    }
    if (!begins_with_records(study->text))
        prose_erase_above(study);
    if (!line_from(study->text, study->text->start))
        return remark_refuse(study->remarks, "there are no references");
    return list ? take_list(study) : choose_shape(study, &header);
}
