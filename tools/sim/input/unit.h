/* Decides whether a trace's numbers are pages, hexadecimal addresses or decimal addresses. */
#pragma once

#include "tools/sim/input/form.h"
#include "tools/sim/input/tally.h"

/*
 * Sets the form's `unit` and `base`, or returns false. `usually_addresses` is for a shape that
 * traces of addresses have more often than strings of pages do.
 */
bool unit_choose(struct study *study, const struct tally *values, bool usually_addresses);
