#include "tools/sim/input/style.h"

#include "lib/macros.h"
#include "lib/replay/host.h"
#include "tools/sim/input/tally.h"
#include "tools/sim/input/unit.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

#define KIND(kind) (1U << (kind))
#define MAX_GROUPS 8 /* that a string without blanks is printed in, as in 70120 30423 */

#define ONE_REFERENCE                                                                              \
    "'%s' was read as one reference. If each character is a page, put spaces between them or say " \
    "--format characters; if not, say --format pages"

/* The first items of the list, without marks such as (W). */
struct sample {
    struct item items[SAMPLE_SIZE];
    unsigned count;
    unsigned lines;
    unsigned kinds[ITEM_BAD + 1];
    unsigned marks, connectives;
};

static void take_sample(const struct text *text, struct sample *sample)
{
    for_each_line (line, text, text->start) {
        sample->lines++;
        for_each_item (item, line, line) {
            if (sample->count == SAMPLE_SIZE)
                return;
            if (item_is_mark(line, item)) {
                sample->marks++;
            } else if (!is_digit(*item.start) && is_connective(item.start, item.end)) {
                sample->connectives++;
            } else {
                sample->items[sample->count++] = item;
                sample->kinds[item.kind]++;
            }
        }
    }
}

/* Whether every second item is an access, from item `first` on. Among letters, both must occur. */
static bool alternates(const struct sample *sample, unsigned first, bool *among_names)
{
    unsigned seen = 0;

    *among_names = false;
    for (unsigned i = 0; i < sample->count; i++) {
        struct item item = sample->items[i];
        enum access access = access_of(item.start, item.end);
        bool wanted = i % 2 == first;

        if (wanted ? access == ACCESS_NONE : is_among(item.start, item.end, "r w "))
            return false;
        seen |= wanted && is_among(item.start, item.end, "r w read write ") ? 1U << access : 0;
        *among_names |= !wanted && item.kind != ITEM_NUMBER && item.kind != ITEM_CODE;
    }
    return sample->count % 2 == 0 &&
           (!*among_names || seen == (1U << ACCESS_READ | 1U << ACCESS_WRITE) ||
            (seen && sample->lines >= 2 && 2 * sample->lines == sample->count));
}

/* How many items are like W1, if all are like W1 or R2; otherwise 0. */
static unsigned count_prefixed_writes(const struct sample *sample)
{
    unsigned writes = 0;

    for (unsigned i = 0; i < sample->count; i++) {
        struct item item = sample->items[i];

        if (!is_among(item.start, item.start + 1, "r w ") ||
            item_kind_of(item.start + 1, item.end) != ITEM_NUMBER)
            return 0;
        writes += lower_case(*item.start) == 'w';
    }
    return writes;
}

static void find_accesses(struct study *study, const struct sample *sample)
{
    struct style *style = &study->form->style;
    bool as_names = study->wishes->unit == UNIT_PAGES, among_names;
    unsigned writes = as_names ? 0 : count_prefixed_writes(sample);

    if (alternates(sample, 1, &among_names))
        style->accesses = ACCESSES_AFTER;
    else if (alternates(sample, 0, &among_names))
        style->accesses = ACCESSES_BEFORE;
    else if (writes)
        style->accesses = ACCESSES_PREFIXED;
    if (style->accesses && among_names && as_names && 2 * sample->lines != sample->count)
        style->accesses = ACCESSES_NONE;
    if (style->accesses && !as_names && (among_names || writes))
        remark_warn(study->remarks, "R and W were read as a read and a write; if they belong to "
                                    "pages' names, say --format pages");
}

/* In "1, 2, 3 y 4" the letter is Spanish for "and". */
static void find_lone_and(struct style *style, struct sample *sample)
{
    if (sample->count < 4 || sample->kinds[ITEM_NUMBER] != sample->count - 1)
        return;

    struct item *letter = &sample->items[sample->count - 2];
    if (*sample->items[0].end == ',' && *letter->end == ' ' && letter[-1].end[0] == ' ' &&
        is_among(letter->start, letter->end, "y e i a ")) {
        style->lone_and = letter->start;
        sample->kinds[ITEM_LETTER]--;
        sample->count--;
        letter[0] = letter[1];
    }
}

/* A word among numbers or letters is probably a mistake, and so is a lone letter among numbers. */
static void find_strays(const struct study *study, const struct sample *sample,
                        const struct tally *values)
{
    struct style *style = &study->form->style;
    unsigned numbers = values->kinds[ITEM_NUMBER], letters = values->kinds[ITEM_LETTER];
    unsigned codes = values->kinds[ITEM_CODE], words = values->kinds[ITEM_WORD];

    style->connectives = 2 * words < values->count || (sample->connectives == 1 && study->labelled);
    if (study->wishes->unit == UNIT_PAGES || study->form->unit != UNIT_PAGES ||
        study->form->base == 16)
        return;
    if (numbers || words <= letters + codes)
        style->strays = KIND(ITEM_WORD);
    if (numbers >= codes && numbers)
        style->strays |= KIND(ITEM_CODE);
    /* Several of the letters A to F may be pages that are numbered in hexadecimal. */
    if (numbers && (numbers > 1 || letters > 2) &&
        (letters <= 1 || values->lettered < letters || numbers == 1))
        style->strays |= KIND(2 * numbers >= letters ? ITEM_LETTER : ITEM_NUMBER);
    style->strays_refused =
        (!study->wishes->typed || study->labelled) && numbers && numbers >= 3 * (words + codes);
}

/* 0312043121 can't be meant as one number, but 3120431 can. */
static void doubt_single_word(const struct study *study, struct item item)
{
    size_t length = (size_t)(item.end - item.start);
    bool digits = strspn(item.start, "0123456789") == length;
    uint64_t number;

    if (digits && length >= 4 &&
        ((item.start[0] == '0' && item.start[1] != '0') || !scan_number(item.start, 10, &number) ||
         number >= NAMED_PAGES)) {
        study->form->style.characters = true;
        remark_warn(study->remarks,
                    "each digit of '%s' was read as a page; put spaces between pages, or choose "
                    "with --format characters or --format pages",
                    QUOTE(item.start, item.end));
    } else if (length >= 3 && item.kind != ITEM_LETTER && !has_hex_prefix(item.start)) {
        remark_warn(study->remarks, ONE_REFERENCE, QUOTE(item.start, item.end));
    }
}

/* Words of one kind throughout may be more than names: "ABCD ABE", or "ar bw" and "RA WB". */
static void doubt_words(const struct study *study, const struct sample *sample,
                        const struct tally *values)
{
    const struct item *first = sample->items;
    unsigned runs = 0, marked = 0;

    for (const struct item *item = first; item < first + sample->count; item++) {
        size_t length = (size_t)(item->end - item->start);

        runs += (length >= 3 && strspn(item->start, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == length) ||
                (length >= 4 && strspn(item->start, "0123456789") == length);
        marked += length == 2 && item->kind == ITEM_WORD &&
                  (strchr("rwRW", item->start[0]) || strchr("rwRW", item->start[1]));
    }
    if (marked == sample->count)
        remark_warn(study->remarks,
                    "'%s' was read as a page's name. If R and W are accesses, write a read as a "
                    "and a write as a:w; if not, say --format pages",
                    QUOTE(first->start, first->end));
    if (runs == sample->count && values->different == runs && !values->steps && runs <= MAX_GROUPS)
        remark_warn(study->remarks, ONE_REFERENCE, QUOTE(first->start, first->end));
}

/* A quote that closes nothing is a prime, which some books put after a page that is written. */
static void doubt_primes(const struct study *study, const struct sample *sample)
{
    const struct text *text = study->text;
    const char *quote = memchr(text->start, '\'', (size_t)(text->end - text->start));

    for (const struct item *item = sample->items; item < sample->items + sample->count; item++)
        if (item->end == quote)
            remark_warn(study->remarks, "the ' after %s was ignored; a write is 3w or a:w",
                        QUOTE(item->start, item->end));
}

/* Punctuation that separates references may have been meant to join numbers. */
static void doubt_punctuation(const struct study *study, const struct sample *sample)
{
    unsigned chain = 0, longest_chain = 0, pairs = 0, commas = 0, thousands = 0;
    const struct item *items = sample->items, *example = items;

    for (const struct item *item = items + 1; item < items + sample->count; item++) {
        const struct item *before = item - 1;
        bool comma = *before->end == ',' && item->start == before->end + 1;
        bool pair = before->start > study->text->start && strchr("([", before->start[-1]) &&
                    strchr(")]", *item->end) && !strchr(")]", *before->end);
        bool thousand = comma && before->end - before->start <= 3 && item->kind == ITEM_NUMBER &&
                        item->end - item->start == 3;

        chain = item->joined && !at_line_end(before->end) ? chain + 1 : 0;
        longest_chain = MAX(longest_chain, chain);
        pairs += pair;
        commas += comma;
        thousands += thousand;
        if (example == items && (chain || pair || thousand))
            example = item;
    }
    if (example == items || study->form->style.accesses)
        return;

    struct quotation quotation = quotation_of(example[-1].start, example->end);
    if (longest_chain == 1)
        remark_warn(study->remarks, "'%s' was read as two references; a range is written 1, ..., 5",
                    quotation.text);
    if (pairs > 1 && 2 * pairs == sample->count)
        remark_warn(study->remarks,
                    "'%s' was read as two references. If it is a process and its page, put each "
                    "pair on a line, and say --columns pid,page",
                    quotation.text);
    /* Commas are doubtful only where something else, too, stands between the numbers. */
    bool other_separators =
        commas + sample->lines < sample->count || (sample->lines > 1 && commas <= sample->lines);
    if (thousands && thousands == commas && other_separators)
        remark_warn(study->remarks,
                    "'%s' was read as two references; write a number without commas in it",
                    quotation.text);
}

static bool choose(struct study *study, struct sample *sample)
{
    struct style *style = &study->form->style;
    const struct wishes *wishes = study->wishes;
    struct tally values = {0};

    find_lone_and(style, sample);
    find_accesses(study, sample);
    for (unsigned i = 0; i < sample->count; i++) {
        struct item item = sample->items[i];

        if (item.kind != ITEM_ELLIPSIS &&
            !(style->accesses == (i % 2 ? ACCESSES_AFTER : ACCESSES_BEFORE)))
            tally_add(&values, item.start + (style->accesses == ACCESSES_PREFIXED), item.end);
    }
    style->characters = wishes->characters;
    if (sample->count == 1 && !wishes->unit && !wishes->page_size_given && !values.marked &&
        !values.only_hex)
        doubt_single_word(study, sample->items[0]);
    doubt_punctuation(study, sample);
    if (style->characters) {
        study->form->unit = UNIT_PAGES;
        study->form->base = 10;
    } else if (!unit_choose(study, &values, false)) {
        return false;
    }
    if (sample->count > 1 && !wishes->unit && !style->characters && !wishes->page_size_given &&
        study->form->unit == UNIT_PAGES && !study->remarks->warning_count)
        doubt_words(study, sample, &values);
    doubt_primes(study, sample);
    find_strays(study, sample, &values);
    bool plain = !style->accesses && !style->characters;
    style->plain_numbers = plain && !(style->strays & KIND(ITEM_NUMBER));
    style->plain_names = plain && study->form->unit == UNIT_PAGES && !values.kinds[ITEM_NUMBER] &&
                         !sample->marks && !sample->connectives &&
                         !(style->strays && values.kinds[ITEM_WORD]);
    return true;
}

bool style_choose(struct study *study)
{
    struct sample *sample = host_allocate(1, sizeof *sample);

    study->form->shape = SHAPE_LIST;
    take_sample(study->text, sample);

    bool settled = choose(study, sample);
    host_free(sample);
    return settled;
}
