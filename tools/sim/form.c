#include "tools/sim/form.h"

#include "lib/macros.h"
#include "lib/replay/word.h"
#include "tools/sim/header.h"
#include "tools/sim/record.h"

#define SAMPLE_WORDS 20000

/* What the first lines hold, read both ways. */
struct sample {
    unsigned lines, records;
    unsigned long_records, prefixed_records, lettered_records;
    unsigned tens; /* a bit for each digit seen next to last in a record's address */

    unsigned words, numbers, names; /* a name of one letter is neither */
    unsigned hexadecimal;           /* words that can be read so */
    unsigned addresses;             /* those of them that can hardly be anything else */
    unsigned padded, wide;          /* of eight digits or more, with and without a leading 0 */
    uint64_t largest;
};

static bool has_between(const char *at, const char *end, char low, char high)
{
    for (; at < end; at++)
        if (lower_case(*at) >= low && lower_case(*at) <= high)
            return true;
    return false;
}

static void sample_record(struct sample *sample, const struct columns *columns, const char *line)
{
    struct record record = {0};

    if (!(columns->count ? columns_scan(columns, line, 16, &record)
                         : record_scan(skip_separators(line), 16, &record)) ||
        !record.digits)
        return;

    const char *digits = record.digits, *end = record.digits_end;
    sample->records++;
    sample->long_records +=
        end - digits >= 4 && (end - digits >= 8 || has_between(digits, end, '0', '9'));
    sample->prefixed_records += has_hex_prefix(digits);
    sample->lettered_records += has_between(digits, end, 'a', 'f');
    if (end - digits >= 2 && *digits != '0')
        sample->tens |= 1U << (kind_of(end[-2]) - 1);
}

static void sample_word(struct sample *sample, const char *at, const char *end)
{
    struct word word;

    sample->words++;
    if (word_scan(at, 10, &word)) {
        sample->numbers += !word.name_length;
        sample->names += word.name_length > 1;
    }
    if (!word_scan(at, 16, &word) || word.name_length)
        return;
    sample->hexadecimal++;
    sample->largest = MAX(sample->largest, word.number);
    sample->addresses += has_hex_prefix(at) || (end - at >= 5 && has_between(at, end, 'a', 'f') &&
                                                has_between(at, end, '0', '9'));
    sample->wide += end - at >= 8;
    sample->padded += end - at >= 8 && *at == '0';
}

static struct sample take_sample(const struct columns *columns, const char *at, const char *end)
{
    struct sample sample = {0};

    for (; at < end && sample.words < SAMPLE_WORDS; at = next_line(find_line_end(at))) {
        const char *line = at;

        at = skip_separators(at);
        if (at_line_end(at) || is_valgrind_message(at))
            continue;
        sample.lines++;
        sample_record(&sample, columns, line);
        while (!at_line_end(at) && sample.words < SAMPLE_WORDS) {
            const char *word = at;

            at = find_word_end(at);
            sample_word(&sample, word, at);
            at = skip_separators(at);
        }
    }
    return sample;
}

static const char *choose_record_unit(struct form *form, const struct sample *sample,
                                      const struct header *header)
{
    bool only_digits = !sample->prefixed_records && !sample->lettered_records;

    form->unit = UNIT_HEXADECIMAL;
    if (header->says_page && !header->says_address && !sample->lettered_records)
        form->unit = UNIT_PAGES;
    else if (only_digits && sample->tens == 0x3ff)
        return "its numbers look decimal, though addresses are usually hexadecimal; choose with "
               "--format pages, --format decimal or --format addresses";
    else if (!sample->long_records && !sample->prefixed_records && !header->says_address &&
             !form->page_size_given)
        return "its numbers may be pages or very low addresses; choose with --format pages or "
               "--format addresses";
    return NULL;
}

static const char *choose_list_unit(struct form *form, const struct sample *sample,
                                    const struct header *header)
{
    bool addresses = sample->addresses && 2 * sample->hexadecimal >= sample->words &&
                     (sample->largest >= 4096 || form->page_size_given);

    if (addresses && !header->says_page) {
        form->unit = UNIT_HEXADECIMAL;
        return NULL;
    }
    if (!header->says_page && sample->words &&
        (header->says_address || (sample->padded && sample->wide == sample->words)))
        return "its numbers may be hexadecimal addresses, decimal addresses or pages; choose with "
               "--format addresses, --format decimal or --format pages";
    form->unit = UNIT_PAGES;
    form->numbers_only = !form->typed && sample->numbers && sample->numbers >= 3 * sample->names;
    return NULL;
}

/* One line that is plainly a record is enough: better to report the others than misread all. */
static bool holds_records(const struct form *form, const struct sample *sample)
{
    if (form->typed || !sample->records)
        return false;
    if (form->unit == UNIT_PAGES && sample->lettered_records && !sample->prefixed_records)
        return false;
    return sample->long_records || sample->prefixed_records || 2 * sample->records > sample->lines;
}

/* The header's columns, if they must be gone by and the first row fits them; otherwise none. */
static struct columns choose_columns(const struct header *header, const char *end)
{
    struct columns columns = header->columns, none = {0};
    const char *row = header->data;
    struct record record;

    while (row < end && at_line_end(skip_separators(row)))
        row = next_line(find_line_end(row));
    if (row == end || columns.count < 2 || columns.address == NO_COLUMN)
        return none;
    columns_find_access(&columns, row);

    /* Two columns with an access are plain records. Blanks may just part the words of one name. */
    if (columns.access == NO_COLUMN ? columns.delimiter == ' ' : columns.count == 2)
        return none;
    return columns_scan(&columns, row, 16, &record) ? columns : none;
}

/* Whether the header has two names or more with a delimiter between them. */
static bool names_columns(const struct header *header)
{
    return header->columns.count > 1 && header->columns.delimiter != ' ';
}

static const char *detect_recording(struct form *form, const char *at)
{
    static const char signature[] = "# faultline references ";
    uint64_t version;

    if (strncmp(at, "\xef\xbb\xbf", 3) == 0)
        at += 3;
    if (strncmp(at, signature, strlen(signature)) != 0 ||
        !scan_number(at + strlen(signature), 10, &version))
        return NULL;
    if (version != RECORDING_VERSION)
        return "it was recorded in a format of another version; this Faultline reads version 1";
    form->recording = form->records = true;
    form->unit = form->unit ? form->unit : UNIT_HEXADECIMAL;
    return NULL;
}

const char *form_detect(struct form *form, const char *start, const char *end)
{
    const char *problem = detect_recording(form, start);
    struct header header = {.data = start};

    form->data = start;
    if (problem || form->recording)
        return problem;
    if (!form->typed)
        header = header_find(start, end);

    form->columns = choose_columns(&header, end);

    struct sample sample = take_sample(&form->columns, header.data, end);
    if (2 * sample.numbers < sample.words && !sample.records && !sample.addresses &&
        !header.certain) {
        header = (struct header){.data = start}; /* among names, it is more names */
        sample = take_sample(&form->columns, start, end);
    }
    form->data = header.data;
    form->header_lines = header.lines;
    form->records = form->columns.count || holds_records(form, &sample);
    if (sample.lines && names_columns(&header) &&
        (!form->records || (header.columns.count > 2 && header.columns.address == NO_COLUMN)))
        return "its header has several columns, but not exactly one that is named page or address "
               "and holds numbers";
    if (form->unit)
        return NULL;
    return (form->records ? choose_record_unit : choose_list_unit)(form, &sample, &header);
}

const char *form_description(const struct form *form)
{
    static const char *const descriptions[][2] = {
        [UNIT_PAGES] = {"a list of pages", "page numbers, each with its access"},
        [UNIT_HEXADECIMAL] = {"a list of hexadecimal addresses",
                              "hexadecimal addresses, each with its access"},
        [UNIT_DECIMAL] = {"a list of decimal addresses", "decimal addresses, each with its access"},
    };
    bool accesses = form->columns.count ? form->columns.access != NO_COLUMN : form->records;

    return form->recording ? "a Faultline recording" : descriptions[form->unit][accesses];
}
