#include "tools/sim/input/roles.h"

#include "tools/sim/input/grid.h"
#include "tools/sim/input/unit.h"
#include "tools/sim/input/vocabulary.h"

#include <stdlib.h>

enum role {
    ROLE_UNKNOWN,
    ROLE_IGNORED,
    ROLE_REFERENCE,
    ROLE_MAYBE_REFERENCE, /* if no column is named page or address */
    ROLE_ACCESS,
    ROLE_PROCESS,
};

struct casting {
    struct study *study;
    const struct header *header;
    struct columns *columns;
    struct grid grid;
    enum role roles[MAX_COLUMNS];
    bool guessed; /* a role was taken from values that would suit another role too */
};

#define for_each_column(i, casting) for (unsigned i = 0; (i) < (casting)->grid.width; (i)++)

static bool has_names(const struct casting *casting)
{
    return casting->header->line != NULL;
}

static unsigned meanings_at(const struct casting *casting, unsigned i)
{
    struct cell name = casting->header->names[i];

    return has_names(casting) ? meanings_of(name.start, name.end) : 0;
}

static struct quotation name_at(const struct casting *casting, unsigned i)
{
    struct cell name = casting->header->names[i];
    struct quotation quotation = quotation_of(name.start, name.end);

    if (name.start == name.end)
        format(quotation.text, sizeof quotation.text, "%u", i + 1);
    return quotation;
}

static enum role role_of_name(const struct casting *casting, unsigned i)
{
    unsigned meanings = meanings_at(casting, i);

    if (meanings & (MEANS_DETAIL | MEANS_FRAMES) || cell_is_named(casting->header->names[i], "-") ||
        (!casting->grid.columns[i].count && !(meanings & (NAMES_REFERENCES | NAMES_ACCESSES))))
        return ROLE_IGNORED;
    if (meanings & (MEANS_PAGE | MEANS_ADDRESS))
        return ROLE_REFERENCE;
    if (meanings & MEANS_TIME)
        return ROLE_IGNORED;
    if (meanings & MEANS_PROCESS)
        return ROLE_PROCESS;
    if (meanings & NAMES_ACCESSES)
        return ROLE_ACCESS;
    return meanings & MEANS_REFERENCE ? ROLE_MAYBE_REFERENCE : ROLE_UNKNOWN;
}

/* How many columns have the role. `last` becomes the last of them. */
static unsigned count_role(const struct casting *casting, enum role role, unsigned *last)
{
    unsigned count = 0;

    for_each_column (i, casting) {
        if (casting->roles[i] == role) {
            *last = i;
            count++;
        }
    }
    return count;
}

static bool refuse_choice(const struct casting *casting, const char *why)
{
    char names[REMARK_SIZE / 2] = "";
    size_t used = 0;

    for_each_column (i, casting)
        if (used + sizeof(struct quotation) < sizeof names)
            used += format(names + used, sizeof names - used, "%s%s", i ? ", " : "",
                           name_at(casting, i).text);
    return remark_refuse(casting->study->remarks, "%s; choose with --column among %s%s", why, names,
                         has_names(casting) ? ""
                                            : ", or name them all, as in --columns time,pid,page. "
                                              "If every number is a reference, say --column all");
}

static bool take_chosen_column(struct casting *casting, const char *wanted)
{
    char *end;
    unsigned long number = strtoul(wanted, &end, 10);
    unsigned *reference = &casting->columns->reference;

    if (!*end && number >= 1 && number <= casting->grid.width)
        *reference = (unsigned)number - 1;
    for_each_column (i, casting)
        if (cell_is_named(casting->header->names[i], wanted))
            *reference = i;
    if (*reference == NO_COLUMN)
        return refuse_choice(casting, "it has no column with the name or number in --column");
    casting->roles[*reference] = ROLE_REFERENCE;
    return true;
}

/* The signs that a column says which references are writes, from the weakest to the strongest. */
enum sign {
    SIGN_NONE,
    SIGN_NUMBERS,      /* it is named like op, and holds 0, 1 or 2 */
    SIGN_DESPITE_NAME, /* it holds accesses, though it is named like status */
    SIGN_NAMELESS,     /* it holds accesses */
    SIGN_SOME_WORDS,   /* it is named like op, and the rows without an access will be refused */
    SIGN_FLAGS,        /* it is named like is_write, and holds flags */
    SIGN_ONLY_EMS,     /* it is named like op, and holds only M */
    SIGN_WORDS,        /* it is named like op, and holds accesses */
};

static enum sign rate_access(const struct casting *casting, unsigned i, enum access_code *code)
{
    const struct tally *values = &casting->grid.columns[i];
    unsigned meanings = meanings_at(casting, i), direction = meanings & (MEANS_READ | MEANS_WRITE);
    bool all_words = values->count && nearly_all(values->accesses, values->count);

    *code = CODE_WORDS;
    if (casting->roles[i] == ROLE_UNKNOWN)
        return all_words && (!has_names(casting) || values->ems < values->count) ? SIGN_NAMELESS
                                                                                 : SIGN_NONE;
    if (casting->roles[i] == ROLE_IGNORED)
        return all_words && !values->ems && meanings ? SIGN_DESPITE_NAME : SIGN_NONE;
    if (casting->roles[i] != ROLE_ACCESS || !values->count)
        return SIGN_NONE;
    if (meanings & MEANS_DINERO)
        *code = CODE_DINERO;
    else if (direction == MEANS_READ || direction == MEANS_WRITE)
        *code = direction == MEANS_READ ? CODE_READ_FLAG : CODE_WRITE_FLAG;
    if (all_words)
        return values->ems < values->count ? SIGN_WORDS : SIGN_ONLY_EMS;
    if (*code != CODE_WORDS && (values->flags || *code == CODE_DINERO))
        return SIGN_FLAGS;
    if (values->accesses)
        return SIGN_SOME_WORDS;
    *code = values->flags == values->count ? CODE_WRITE_FLAG : CODE_DINERO;
    bool labels = values->decimal == values->count && values->largest == 2 && values->flags;
    return values->flags == values->count || labels ? SIGN_NUMBERS : SIGN_NONE;
}

static void find_access(struct casting *casting)
{
    struct columns *columns = casting->columns;
    enum sign best = SIGN_NONE;

    for_each_column (i, casting) {
        enum access_code code;
        enum sign rating = rate_access(casting, i, &code);

        if (rating > best) {
            best = rating;
            columns->access = i;
            columns->code = code;
        }
    }
    for_each_column (i, casting)
        if (casting->roles[i] == ROLE_ACCESS)
            casting->roles[i] = best ? ROLE_IGNORED : ROLE_UNKNOWN;
    if (best)
        casting->roles[columns->access] = ROLE_ACCESS;
    if (best == SIGN_NUMBERS)
        remark_warn(casting->study->remarks,
                    "in the column '%s', 1 was read as a write and the other numbers as reads. If "
                    "1 is a read, call the column read in --columns",
                    name_at(casting, columns->access).text);
}

/* Sets aside row numbers, times, fixed words, and the instruction's address in Pin's traces. */
static void ignore_by_values(struct casting *casting)
{
    unsigned last;

    for_each_column (i, casting) {
        const struct tally *values = &casting->grid.columns[i];
        bool first = i == 0 || casting->roles[i - 1] == ROLE_IGNORED;
        bool needed = casting->columns->reference == NO_COLUMN &&
                      count_role(casting, ROLE_UNKNOWN, &last) == 1;
        bool counts = first && column_rises(values);

        if (casting->roles[i] != ROLE_UNKNOWN || needed || meanings_at(casting, i) & NAMES_ACCESSES)
            continue;
        if (counts || values->kinds[ITEM_BAD] == values->count ||
            (values->different == 1 && values->kinds[ITEM_WORD]) ||
            (values->colons && tally_is_addresses(values))) {
            casting->roles[i] = ROLE_IGNORED;
            casting->guessed |= !has_names(casting) && !values->colons;
        }
    }
}

/* Among columns whose names don't help: the one with addresses, or else the one with numbers. */
static unsigned guess_reference(struct casting *casting)
{
    unsigned addresses = 0, numbers = 0, address = 0, found[2] = {0}, last = 0;

    for_each_column (i, casting) {
        const struct tally *values = &casting->grid.columns[i];

        if (casting->roles[i] != ROLE_UNKNOWN)
            continue;
        if (tally_is_addresses(values) && !addresses++)
            address = i;
        if (nearly_all(values->kinds[ITEM_NUMBER], values->count) && numbers++ < 2)
            found[numbers - 1] = i;
    }
    if (addresses)
        return addresses == 1 ? address : NO_COLUMN;
    casting->guessed |= casting->grid.width > 1 &&
                        (!has_names(casting) || numbers != 1 || meanings_at(casting, found[0]));
    if (numbers == 1)
        return found[0];
    if (numbers == 2 && !has_names(casting)) {
        const struct tally *one = &casting->grid.columns[found[0]];
        const struct tally *other = &casting->grid.columns[found[1]];
        bool flag = other->flags == other->count && one->different > 2;

        if (column_is_large(one) != column_is_large(other) && (flag || !column_is_large(one)))
            return found[column_is_large(other)];
        return flag || one->different > 2 * other->different ? found[0] : found[1];
    }
    /* Pages with names, perhaps after a process. */
    unsigned left = count_role(casting, ROLE_UNKNOWN, &last);
    return left == 1 || (left == 2 && !numbers && !has_names(casting)) ? last : NO_COLUMN;
}

static bool find_reference(struct casting *casting)
{
    unsigned *reference = &casting->columns->reference, named = 0, count;

    if (*reference == NO_COLUMN) {
        count = count_role(casting, ROLE_REFERENCE, &named);
        if (!count)
            count = count_role(casting, ROLE_MAYBE_REFERENCE, &named);
        if (count > 1)
            return refuse_choice(casting, "several columns are named as pages or addresses are");
        *reference = count ? named : NO_COLUMN;
    }
    ignore_by_values(casting);
    if (*reference == NO_COLUMN)
        *reference = guess_reference(casting);
    if (*reference == NO_COLUMN)
        return refuse_choice(casting, "it has several columns, and which of them holds the "
                                      "references can't be told");
    casting->roles[*reference] = ROLE_REFERENCE;
    return true;
}

/* A column without a name, beside the references: an access as a number, a process, or a size. */
static void guess_role(struct casting *casting, unsigned i)
{
    struct columns *columns = casting->columns;
    const struct tally *values = &casting->grid.columns[i];
    const struct tally *references = &casting->grid.columns[columns->reference];
    bool after = i > columns->reference, free = columns->access == NO_COLUMN;
    bool dinero = i == 0 && columns->reference == 1 && values->decimal == values->count &&
                  values->largest <= 2 && (values->zeros || !references->marked) &&
                  (tally_is_addresses(references) || references->large == references->count);
    bool size = after && values->sizes == values->count;

    if (casting->study->wishes->column) {
        size =
            false; /* the user asked for one column, and is only told that this one is left out */
    } else if (free && (dinero || (after && values->flags == values->count))) {
        columns->access = i;
        columns->code = dinero ? CODE_DINERO : CODE_WRITE_FLAG;
    } else if (columns->process == NO_COLUMN && !size &&
               (!after || (values->decimal && 2 * values->different <= values->count &&
                           casting->grid.width == 2))) {
        columns->process = i;
    }
    casting->guessed |= !size || values->largest < 4;
}

static void warn_of_guess(const struct casting *casting)
{
    static const char *const codes[] = {"op", "write", "read", "dinero"};
    const struct columns *columns = casting->columns;
    bool pages = casting->study->form->unit == UNIT_PAGES;
    char names[REMARK_SIZE / 2] = "";
    size_t used = 0;

    for_each_column (i, casting)
        used += format(names + used, sizeof names - used, "%s%s", i ? "," : "",
                       i == columns->reference ? (pages ? "page" : "address")
                       : i == columns->access  ? codes[columns->code]
                       : i == columns->process ? "pid"
                                               : "-");
    remark_warn(casting->study->remarks,
                "no header says what its columns are, so they were read as --columns %s. Give "
                "--columns to confirm or change that, or --column all if every word is a reference",
                names);
}

static void place_the_rest(struct casting *casting)
{
    for_each_column (i, casting) {
        const struct tally *values = &casting->grid.columns[i];

        if (casting->roles[i] == ROLE_PROCESS && casting->columns->process == NO_COLUMN)
            casting->columns->process = i;
        else if (casting->roles[i] == ROLE_UNKNOWN && !has_names(casting))
            guess_role(casting, i);
        else if (casting->roles[i] == ROLE_UNKNOWN && (values->different > 1 || values->flags ||
                                                       meanings_at(casting, i) & NAMES_ACCESSES))
            remark_warn(casting->study->remarks,
                        "the column '%s' was ignored. If it tells processes or writes apart, name "
                        "every column, as in --columns pid,page,write; a - ignores one",
                        name_at(casting, i).text);
    }
}

static bool cast(struct casting *casting)
{
    struct study *study = casting->study;
    struct columns *columns = casting->columns;

    for_each_column (i, casting)
        casting->roles[i] = role_of_name(casting, i);
    if (study->wishes->column && !take_chosen_column(casting, study->wishes->column))
        return false;
    find_access(casting);
    if (!find_reference(casting))
        return false;
    place_the_rest(casting);

    const struct tally *values = &casting->grid.columns[columns->reference];
    if (has_names(casting))
        study->meanings = meanings_at(casting, columns->reference);
    if (columns->access != NO_COLUMN && columns->code == CODE_DINERO &&
        !(study->meanings & MEANS_PAGE))
        study->meanings |= MEANS_ADDRESS | MEANS_HEXADECIMAL;
    if (!unit_choose(study, values,
                     columns->access != NO_COLUMN && !has_names(casting) && values->large))
        return false;

    /* Among numbers, several of the letters A to F may be pages. Other letters are mistakes. */
    unsigned letters = values->kinds[ITEM_LETTER];
    columns->names =
        study->form->unit == UNIT_PAGES &&
        (2 * values->kinds[ITEM_NUMBER] <= values->count ||
         (letters > 1 && values->lettered >= letters) || study->wishes->unit == UNIT_PAGES);
    if (casting->guessed)
        warn_of_guess(casting);
    return true;
}

bool roles_assign(struct study *study, const struct header *header)
{
    struct casting casting = {.study = study, .header = header, .columns = &study->form->columns};

    study->form->shape = SHAPE_TABLE;
    *casting.columns = (struct columns){.count = header->count,
                                        .delimiter = header->delimiter,
                                        .reference = NO_COLUMN,
                                        .access = NO_COLUMN,
                                        .process = NO_COLUMN};
    casting.grid = grid_make(study->text, header->delimiter, header->count);

    bool settled = cast(&casting);
    grid_free(&casting.grid);
    return settled;
}
