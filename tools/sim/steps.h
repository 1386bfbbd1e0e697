/* A table as data, for `faultline sim --json --why`. */
#pragma once

#include "lib/replay/table.h"

/* Prints one line: an object whose "steps" has an entry for each counted reference. */
void steps_print_json(const struct table *table);
