/* Decides what each column of a table is for: by its name if it has one, and by all its values. */
#pragma once

#include "tools/sim/input/header.h"

/* Fills in the form of a table. The header may have no names. False if the table is refused. */
bool roles_assign(struct study *study, const struct header *header);
