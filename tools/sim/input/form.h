/*
 * Works out from its first lines how a trace is written, before any reference is read.
 *
 *     header.c   Is there a row of column names?
 *     prose.c    If not, which lines and words are a title, a label or a parameter?
 *     form.c     Is the rest a list, a record on each line, or a table?
 *     roles.c    In a table, which columns hold the reference, the access and the process?
 *     style.c    In a list, which words are accesses, and which are out of place?
 *     unit.c     Are the numbers pages or addresses?
 *
 * Where the text allows two readings, the user is told: by a warning if one reading is much the
 * likelier or is the documented one, and otherwise by a refusal. Both name an option that settles
 * it.
 */
#pragma once

#include "tools/sim/input/columns.h"
#include "tools/sim/input/remarks.h"
#include "tools/sim/input/text.h"

#define RECORDING_VERSION 1

/* What the numbers are. */
enum unit {
    UNIT_UNKNOWN,
    UNIT_PAGES,
    UNIT_HEXADECIMAL, /* addresses */
    UNIT_DECIMAL,     /* addresses */
};

/* What the user said. */
struct wishes {
    enum unit unit;
    bool characters; /* each digit or letter is a page */
    bool typed;      /* on the command line */
    bool page_size_given;
    bool skip_given;
    unsigned skip;       /* lines */
    const char *column;  /* the name or number of the column of references, "all", or NULL */
    const char *columns; /* a header to use in place of the file's, ending in '\n'; or NULL */
    const char *encoding;
};

enum shape {
    SHAPE_UNKNOWN,
    SHAPE_LIST,     /* any number of references on a line */
    SHAPE_RECORDS,  /* see record.h */
    SHAPE_TABLE,    /* see columns.h */
    SHAPE_SWITCHES, /* "c 1" switches to process 1, whose references follow as "r 5" and "w 5" */
};

/* How to read the words of a list. */
struct style {
    enum {
        ACCESSES_NONE,
        ACCESSES_AFTER,
        ACCESSES_BEFORE,
        ACCESSES_PREFIXED
    } accesses;
    bool characters;
    bool connectives;     /* "and" is not a page */
    const char *lone_and; /* a single letter that means "and" in this place */
    unsigned strays;      /* a bit for each kind of item that is out of place */
    bool strays_refused;  /* otherwise they are pages, with a warning */
    bool plain_numbers;   /* every number is just a reference */
    bool plain_names;     /* and so is every name */
};

struct form {
    enum shape shape;
    enum unit unit;
    unsigned base;
    struct columns columns;
    struct style style;
    bool recording;
    unsigned header_line; /* the last line with a header, title or label; or 0 */
};

/* What each step of the work is given. */
struct study {
    const struct wishes *wishes;
    struct text *text;
    struct form *form;
    struct remarks *remarks;
    unsigned meanings; /* of the header or label above the references */
    bool labelled;
};

/* Fills in `form`, and erases from `text` what isn't references. False if the text is refused. */
bool form_detect(struct study *study);

static inline bool form_has_processes(const struct form *form)
{
    return form->shape == SHAPE_SWITCHES ||
           (form->shape == SHAPE_TABLE && form->columns.process != NO_COLUMN);
}
