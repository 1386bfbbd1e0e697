#include "tools/sim/input/prose.h"

#include "tools/sim/input/tally.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

#define MAX_LINES        12   /* of prose in a row */
#define MAX_LABEL        1000 /* bytes */
#define MAX_LABEL_VALUES 4    /* numbers, as in "Exercise 9.8, with 3 frames:" */
#define ENOUGH           64   /* items, to tell what a line is */

/* What a stretch of a line holds. */
struct contents {
    unsigned values, numbers; /* a value is a number or a short name */
    unsigned words;
    unsigned longest_run; /* of values with no word between them */
    bool foreign;         /* a word is not ASCII */
    bool long_value;      /* such as 70120304 */
};

static bool is_prose_word(struct item item)
{
    if (item.kind == ITEM_BAD)
        return letter_length(item.start);
    if (item.kind == ITEM_CODE)
        return item.start[0] & 0x80 && item.start[letter_length(item.start)] & 0x80;
    return item.kind == ITEM_WORD && access_of(item.start, item.end) == ACCESS_NONE;
}

static struct contents contents_of(const char *line, const char *at, const char *end)
{
    struct contents contents = {0};
    unsigned run = 0;

    for_each_item (item, line, at) {
        if (item.start >= end || contents.values + contents.words == ENOUGH)
            break;
        if (is_prose_word(item)) {
            if (run && is_connective(item.start, item.end))
                continue;
            contents.words++;
            for (const char *byte = item.start; byte < item.end; byte++)
                contents.foreign |= (*byte & 0x80) != 0;
            run = 0;
            continue;
        }
        contents.values++;
        contents.numbers += is_digit(*item.start);
        contents.long_value |= item.end - item.start >= 5;
        if (++run > contents.longest_run)
            contents.longest_run = run;
    }
    return contents;
}

static bool has_digit(const char *at, const char *end)
{
    for (; at < end; at++)
        if (is_digit(*at))
            return true;
    return false;
}

/* The end of a label like "refs =", in any language; or NULL. The colon of a:w is no such end. */
static const char *label_with_colon(const char *line)
{
    const char *end = NULL;
    bool letters = false;

    for (const char *at = line; at - line < MAX_LABEL && !at_line_end(at); at++) {
        bool mark = *at == ':' && at[1] && strchr("rwRW", at[1]) && !letter_length(at + 2) &&
                    !is_digit(at[2]);

        if (kind_of(*at) == CHARACTER_SPECIAL && at_line_end(skip_special(at)))
            break;
        letters |= letter_length(at) > 0;
        if (letters && !mark && (*at == ':' || (*at == '=' && at[1] != '>')))
            end = at + 1;
    }
    if (!end)
        return NULL;

    struct contents label = contents_of(line, line, end);
    return label.numbers <= MAX_LABEL_VALUES && label.longest_run <= MAX_LABEL_VALUES ? end : NULL;
}

/* The end of the "1." or "(a)" that numbers an exercise; or NULL. */
static const char *enumerator(const char *line)
{
    struct item first = item_next(line, line);
    const char *end = first.end;

    if ((first.kind != ITEM_NUMBER && first.kind != ITEM_LETTER && first.kind != ITEM_CODE) ||
        end - first.start > 3 || (*end != '.' && *end != ')') || end[1] != ' ')
        return NULL;

    struct item second = item_next(line, end);
    if (second.kind == ITEM_ELLIPSIS || *second.end == *end)
        return NULL;
    return contents_of(line, end, line_end(end)).values >= 3 ? end + 1 : NULL;
}

/* The A of "A process uses..." is no page. */
static bool is_article(const char *line, struct item item)
{
    return item.end - item.start == 1 && *item.start == 'A' && *item.end == ' ' &&
           is_prose_word(item_next(line, item.end));
}

/* The end of a label with no colon, like "Reference string 7 0 1"; or NULL. */
static const char *label_of_words(const struct study *study, const char *line)
{
    const char *end = NULL;
    unsigned run = 0;

    for_each_item (item, line, line) {
        if (!end && is_article(line, item))
            continue;
        if (item.start - line > MAX_LABEL || (!end && !is_prose_word(item)))
            break;
        if (!is_prose_word(item)) {
            if (++run == 3)
                break;
        } else if (!run || !is_connective(item.start, item.end)) {
            /* Chinese and Japanese put no blank before the first number. */
            for (end = item.end; item.kind == ITEM_CODE && is_digit(end[-1]);)
                end--;
            run = 0;
        }
    }
    if (!end)
        return NULL;

    struct contents label = contents_of(line, line, end);
    struct contents rest = contents_of(line, end, line_end(end));
    unsigned meanings = meanings_of(line, end);
    if (!rest.values || rest.words >= rest.values || (label.values && rest.longest_run < 3))
        return NULL;
    if (meanings & MEANS_ANYTHING && (rest.numbers || !(meanings & UNKNOWN_WORD) || label.foreign))
        return end;
    return !study->wishes->unit && rest.numbers >= 3 && (label.words > 1 || label.foreign) ? end
                                                                                           : NULL;
}

static bool is_about_frames(const char *line, const char *end)
{
    return (meanings_of(line, end) & (MEANS_FRAMES | MEANS_REFERENCE)) == MEANS_FRAMES;
}

static const char *label_end(const struct study *study, const char *line)
{
    const char *end = label_with_colon(line);

    if (!end && (end = enumerator(line)) && label_of_words(study, end))
        return label_of_words(study, end);
    return end ? end : label_of_words(study, line);
}

/* Whether the line is like "time: 1 2 3 4", above the references of a table on its side. */
static bool is_row_of_times(const char *line, const char *label)
{
    struct tally times = {0};

    if (!label || (meanings_of(line, label) & (MEANS_TIME | NAMES_REFERENCES)) != MEANS_TIME)
        return false;
    for_each_item (item, line, label)
        tally_add(&times, item.start, item.end);
    return tally_is_index(&times);
}

/* Whether the line is a title, a sentence or a parameter, and so holds no references. */
static bool is_prose(const struct study *study, const char *line)
{
    const char *end = line_end(line), *colon = label_with_colon(line);
    struct contents rest = contents_of(line, colon ? colon : line, end);

    if (end - line > MAX_LABEL)
        return false;
    if (colon && is_about_frames(line, colon))
        return rest.values <= MAX_LABEL_VALUES;
    if (colon) {
        unsigned meanings = meanings_of(line, colon);
        bool introduces = meanings & NAMES_REFERENCES && !(meanings & MEANS_DETAIL);

        /* One value is a parameter, unless it is like 70120304 or begins an array. */
        return rest.longest_run < 2 &&
               !(introduces && rest.values &&
                 (rest.long_value || memchr(colon, '[', (size_t)(end - colon))));
    }
    if (!rest.words || rest.longest_run > MAX_LABEL_VALUES)
        return false;
    if (rest.longest_run >= 3 && label_end(study, line))
        return false;
    if (is_digit(*skip_separators(line)) && rest.numbers > 1 && rest.words < 3)
        return false; /* references, with a stray word among them */
    return meanings_of(line, end) & MEANS_ANYTHING || rest.foreign;
}

/* Whether the line has mostly long names, so that a line of words above it is more of them. */
static bool is_names(const char *line)
{
    const char *colon = label_with_colon(line);
    struct contents contents = contents_of(line, line, line_end(line));

    return !colon && !contents.numbers && contents.words >= contents.values;
}

static void erase_prose(struct study *study, const char *at, const char *end)
{
    unsigned meanings = meanings_of(at, end);

    if (has_digit(at, end))
        remark_warn(study->remarks, "'%s' was skipped, and no number in it counts as a reference%s",
                    QUOTE(at, end),
                    meanings & MEANS_FRAMES ? "; it is --frames that sets the frames" : "");
    else if (!(meanings & MEANS_ANYTHING) && !memchr(at, ':', (size_t)(end - at)) &&
             !memchr(at, '=', (size_t)(end - at)))
        remark_warn(study->remarks,
                    "'%s' was skipped; if these are pages' names, say --format pages",
                    QUOTE(at, end));
    text_erase(study->text, at, end);
}

static void erase_heading(struct study *study, const char *at, const char *end)
{
    unsigned meanings = meanings_of(at, end);

    /* "Page size: 100" doesn't say that pages follow. */
    if (meanings & NAMES_REFERENCES && (meanings & MEANS_ADDRESS || !(meanings & MEANS_DETAIL)))
        study->meanings = meanings;
    study->form->header_line = line_number(study->text, at);
    erase_prose(study, at, end);
}

/* Whether `line` is the value for the line above it, as 3 is below "Number of frames:". */
static bool is_answer(const struct study *study, const char *above, const char *line)
{
    const char *end = line_end(above), *below = line_after(study->text, line);

    return below && count_cells(line, ANY_SEPARATOR) == 1 && is_digit(*skip_separators(line)) &&
           !has_digit(above, end) && (is_about_frames(above, end) || label_end(study, below));
}

/* The first line that isn't prose, or NULL. */
static const char *skip_prose(const struct study *study, const char *line)
{
    const char *above = NULL;

    for (unsigned count = 0; line && count < MAX_LINES; count++) {
        if (!is_prose(study, line) && !is_row_of_times(line, label_end(study, line)) &&
            !(above && is_answer(study, above, line)))
            break;
        above = line;
        line = line_after(study->text, line);
    }
    return line;
}

void prose_erase_above(struct study *study)
{
    const struct text *text = study->text;
    const char *first = line_from(text, text->start), *data = skip_prose(study, first);
    if (!data || is_prose(study, data) || is_names(data)) {
        /* Every line has words. Only a line of nothing but usual words is a heading then. */
        const char *end = line_end(first);
        unsigned meanings = meanings_of(first, end);

        if (has_digit(first, end) || !is_prose(study, first) ||
            (meanings & UNKNOWN_WORD && end[-1] != ':') || (study->wishes->typed && !data))
            return;
        data = line_after(text, first);
    }
    for (const char *line = first; line != data; line = line_after(text, line)) {
        if (is_row_of_times(line, label_end(study, line)))
            text_erase(study->text, line, line_end(line));
        else if (study->wishes->unit != UNIT_PAGES || label_with_colon(line) ||
                 has_digit(line, line_end(line)) ||
                 meanings_of(line, line_end(line)) & MEANS_ANYTHING)
            erase_heading(study, line, line_end(line));
    }
}

void prose_erase_header(struct study *study, const char *header)
{
    for_each_line (line, study->text, study->text->start) {
        const char *end = line_end(line);

        if (end >= header)
            break;
        if (has_digit(line, end) && (is_about_frames(line, end) || label_with_colon(line) ||
                                     contents_of(line, line, end).numbers > 1))
            erase_prose(study, line, end);
    }
    study->form->header_line = line_number(study->text, header);
    text_erase(study->text, study->text->start, line_end(header));
}

/* Where a new sentence, or "Frames: 3", begins after the references; or NULL. */
static const char *sentence_after(const char *line)
{
    const char *last_end = line;
    unsigned run = 0;

    for_each_item (item, line, line) {
        if (item.start - line > MAX_LABEL)
            break;
        if (is_prose_word(item) && run >= 3 &&
            (memchr(last_end, '.', (size_t)(item.start - last_end)) ||
             (label_with_colon(item.start) &&
              is_about_frames(item.start, label_with_colon(item.start)))))
            return contents_of(line, item.start, line_end(line)).longest_run < 3 ? item.start
                                                                                 : NULL;
        if (!is_prose_word(item) || !is_connective(item.start, item.end))
            run = is_prose_word(item) ? 0 : run + 1;
        last_end = item.end;
    }
    return NULL;
}

/* Erases the lines from `first` on, if all of them are sentences or say how many frames to use. */
static bool erase_below(struct study *study, const char *first)
{
    unsigned count = 0;

    for_each_line (line, study->text, first) {
        const char *end = line_end(line);

        if (++count > MAX_LINES || !is_prose(study, line) ||
            (!is_about_frames(line, end) && !label_with_colon(line) &&
             contents_of(line, line, end).words < 3))
            return false;
    }
    for_each_line (line, study->text, first)
        erase_prose(study, line, line_end(line));
    return true;
}

/* The end of all that stands before the first reference of a list, in its line; or NULL. */
static const char *list_label_end(const struct study *study, const char *line)
{
    const char *end = label_end(study, line);

    if (!end)
        return NULL;

    struct contents rest = contents_of(line, end, line_end(end));
    bool colon = label_with_colon(line), numbered = has_digit(line, end);
    if (rest.values == 1 &&
        (colon ? numbered && !rest.long_value : !!line_after(study->text, line)))
        return NULL; /* "A:1 B:2", or "page 7" with more like it below */

    struct item name = item_next(line, line);
    bool parameter = is_about_frames(line, end) ||
                     (end[-1] == '=' && end - name.start == 2 && strchr("fkmnFKMN", *name.start));
    if (parameter && !numbered && rest.numbers && rest.values > 1)
        return item_next(line, end).end; /* "frames=3 7 0 1" */
    return end;
}

/* Whether what seems one label has a string inside it, as "P1: 1 2 3, P2:" has. */
static bool hides_a_string(const char *line, const char *label)
{
    const char *colon = memchr(line, ':', (size_t)(label - line));

    return colon && !is_about_frames(line, colon) &&
           contents_of(line, colon + 1, label).longest_run >= 3;
}

bool prose_erase_around_list(struct study *study)
{
    struct text *text = study->text;
    const char *first = line_from(text, text->start);
    unsigned count = 0;

    if (sentence_after(first))
        erase_prose(study, sentence_after(first), line_end(first));

    const char *label = list_label_end(study, first);
    if (label && hides_a_string(first, label))
        return remark_refuse(study->remarks, "'%s': a second label; a run reads one string",
                             QUOTE(first, label));
    if (label) {
        erase_heading(study, first, label);
        study->labelled = true;
    }
    if (is_names(first))
        return true;
    for (const char *line = line_after(text, first); line && ++count < ENOUGH;
         line = line_after(text, line)) {
        if (sentence_after(line))
            erase_prose(study, sentence_after(line), line_end(line));
        if (text->last && erase_below(study, line))
            break;
        if (label && (label_with_colon(line) || enumerator(line)))
            return remark_refuse(study->remarks,
                                 "line %u: '%s': a second label; a run reads one string, so put # "
                                 "before the other lines",
                                 line_number(text, line), QUOTE_LINE(line));
    }
    return true;
}
