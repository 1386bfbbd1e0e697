/*
 * Finds the words around a trace's references, and erases them: a title, a label such as
 * "Reference string:", a parameter such as "Frames: 3", or the question that follows the string.
 * A number is never erased without a warning.
 */
#pragma once

#include "tools/sim/input/form.h"

/* Erases the lines of prose above the references. */
void prose_erase_above(struct study *study);

/* Erases everything above a table's first row. `header` is in the line of column names. */
void prose_erase_header(struct study *study, const char *header);

/* Erases a list's label, and any sentences after the list. False if the text is refused. */
bool prose_erase_around_list(struct study *study);
