/* Prints the textbook's table: a column for each reference, and a row for each frame. */
#pragma once

#include "lib/replay/table.h"

/* Prints the run's result and its table. With reasons, a line for each fault follows. */
void table_draw(const struct table *table, bool with_reasons);
