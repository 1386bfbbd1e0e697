#include "tools/sim/input/unit.h"

#include "tools/sim/input/vocabulary.h"

#define SMALLEST_PAGE 4096
#define ALL_DIGITS    0x3ff /* as `tens`: 0 to 9, and none of a to f */

#define CHOICES "choose with --format addresses, --format decimal or --format pages"

static enum unit refuse(const struct study *study, const char *why)
{
    remark_refuse(study->remarks, "%s", why);
    return UNIT_UNKNOWN;
}

/* The numbers are probably addresses, but no digit from a to f shows their base. */
static enum unit unit_of_plain_digits(const struct study *study, const struct tally *values)
{
    bool same_width = values->wide == values->count;

    if (values->tens == ALL_DIGITS)
        return refuse(study, "its numbers look decimal, though addresses are usually "
                             "hexadecimal; " CHOICES);
    if (same_width && values->padded)
        return UNIT_HEXADECIMAL;
    if (same_width || values->round == values->count || study->wishes->page_size_given) {
        remark_warn(study->remarks, "its numbers were read as hexadecimal addresses, but they may "
                                    "be decimal; " CHOICES);
        return UNIT_HEXADECIMAL;
    }
    if (values->largest_hex < SMALLEST_PAGE)
        return refuse(study, "its numbers may be pages or very low addresses; " CHOICES);
    return refuse(study, "its numbers may be hexadecimal addresses, decimal addresses or "
                         "pages; " CHOICES);
}

/* Pages are referenced again and again. Addresses are large, and most of them are different. */
static void doubt_pages(const struct study *study, const struct tally *values)
{
    bool scattered = values->count >= 3 && 2 * values->large > values->count &&
                     (4 * values->different >= 3 * values->count || values->largest >> 24) &&
                     2 * values->steps < values->count;

    if (study->wishes->page_size_given || values->count < 2)
        return; /* each of those has a warning of its own */
    if (scattered || values->padded || values->marked)
        remark_warn(study->remarks, "its numbers were read as pages, but they look like "
                                    "addresses; " CHOICES);
}

static enum unit guess_unit(const struct study *study, const struct tally *values,
                            bool usually_addresses)
{
    unsigned meanings = study->meanings;
    bool says_address = meanings & MEANS_ADDRESS;
    bool says_page = meanings & MEANS_PAGE && !(says_address && meanings & MEANS_DETAIL);
    bool hexadecimal = 2 * values->hexadecimal >= values->count &&
                       (values->marked || values->long_hex ||
                        (values->only_hex && nearly_all(values->hexadecimal, values->count) &&
                         (values->only_hex > 1 || values->padded || usually_addresses ||
                          says_address || 2 * values->lettered >= values->count)));
    bool spans_pages = values->largest_hex >= SMALLEST_PAGE || study->wishes->page_size_given;

    if (says_page && !(usually_addresses && values->long_hex))
        return UNIT_PAGES;
    if (says_address && meanings & (MEANS_HEXADECIMAL | MEANS_DECIMAL))
        return meanings & MEANS_DECIMAL ? UNIT_DECIMAL : UNIT_HEXADECIMAL;
    if (hexadecimal && (spans_pages || says_address || (usually_addresses && values->marked)))
        return UNIT_HEXADECIMAL;
    if (usually_addresses && values->lettered && (spans_pages || values->wide))
        return UNIT_HEXADECIMAL;
    if (usually_addresses || (says_address && study->form->shape == SHAPE_TABLE &&
                              values->wide == values->count && values->padded))
        return unit_of_plain_digits(study, values);
    if (hexadecimal && values->only_hex)
        return refuse(study, "its numbers are hexadecimal, but very low for addresses; choose with "
                             "--format addresses and --page-size, or --format pages");
    if (says_address || (values->padded && values->wide == values->count))
        return refuse(study, "its numbers may be hexadecimal addresses, decimal addresses or "
                             "pages; " CHOICES);
    doubt_pages(study, values);
    return UNIT_PAGES;
}

/* For numbers that were taken for hexadecimal addresses, though the user didn't say so. */
static void doubt_addresses(const struct study *study, const struct tally *values)
{
    if (values->marked && values->largest >= 10)
        remark_warn(study->remarks, "only some of its numbers are marked as hexadecimal, but all "
                                    "were read so; choose with --format addresses or --format "
                                    "decimal");
    if (values->binary == values->count && values->round < values->count && values->different > 1)
        remark_warn(study->remarks, "its numbers were read as hexadecimal, but they look binary. "
                                    "If they are, convert them; if not, say --format addresses");
    if (values->largest_hex < SMALLEST_PAGE && values->different > 1 &&
        !study->wishes->page_size_given)
        remark_warn(study->remarks, "its numbers were read as addresses, but the first ones all "
                                    "lie in page 0; give --page-size, or say --format pages");
}

bool unit_choose(struct study *study, const struct tally *values, bool usually_addresses)
{
    struct form *form = study->form;

    form->unit = study->wishes->unit;
    if (!form->unit)
        form->unit = guess_unit(study, values, usually_addresses);

    bool hexadecimal_pages = form->unit == UNIT_PAGES && values->hexadecimal == values->count &&
                             (values->only_hex > 1 || (values->only_hex && values->lettered > 1) ||
                              (values->only_hex && form->shape != SHAPE_LIST));
    form->base = form->unit == UNIT_HEXADECIMAL || hexadecimal_pages ? 16 : 10;
    if (form->unit == UNIT_HEXADECIMAL && !study->wishes->unit)
        doubt_addresses(study, values);
    return form->unit != UNIT_UNKNOWN;
}
